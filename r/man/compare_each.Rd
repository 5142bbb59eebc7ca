\name{compare_each}
\alias{compare_each}
\alias{estimate_each}
\alias{plot.unseen_samples}
\title{Each sample's diversity, and whether treatments differ}
\description{
Brings every sample of a table of counts to one depth, by exact rarefaction or by extrapolation.
\code{compare_each} then tests groups of them by Welch's method, with the samples as replicates.
Repeated samples of one subject are not replicates: keep one, or add them up first.
}
\usage{
estimate_each(x, ..., depth = NULL, level = 0.95, tree = NULL)

compare_each(x, group, ..., depth = NULL, coverage = NULL, order = 0,
  level = 0.95, tree = NULL)

\method{plot}{unseen_samples}(x, ylab = x$measure, ...)
}
\arguments{
\item{x}{A table of counts or a phyloseq object; for \code{plot}, a comparison.}
\item{group}{As for \code{\link{compare}}.}
\item{..., tree}{As for \code{\link{unseen}}.}
\item{depth}{The common number of individuals or reads.}
\item{coverage}{A common sample coverage, in place of the depth.}
\item{order}{That of the Hill number: 0 for richness, 1 for Shannon's, 2 for Simpson's.}
\item{level}{The probability of the intervals.}
\item{ylab}{The title of the axis.}
}
\value{
\code{estimate_each} gives a data frame with a row for each sample. \code{compare_each} gives a list
of the data frames \code{samples}, \code{groups} and \code{differences}, the \code{p_value} and the
\code{measure}.
}
\examples{
if (reticulate::py_module_available("unseen.bridge") && requireNamespace("vegan")) {
  data(mite, mite.env, package = "vegan")
  compare_each(mite, mite.env$Topo, depth = 40)
}
}
