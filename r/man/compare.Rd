\name{compare}
\alias{compare}
\alias{overlap}
\title{Which group is richer, and what do groups share?}
\description{Each group is fitted on its own.}
\usage{
compare(x, group = NULL, ..., effort = NULL, coverage = NULL, more = NULL,
  population = NULL, level = 0.95, tree = NULL)

overlap(x, group = NULL, ..., more = NULL, level = 0.95)
}
\arguments{
\item{x}{A survey, as for \code{\link{unseen}}; or a named list of them, as iNEXT takes.}
\item{group}{The name of a column, or a group for each unit: in their order, or named by their labels.}
\item{..., tree}{As for \code{\link{unseen}}.}
\item{effort, coverage}{The number of units, and the sample coverage, at which to compare.}
\item{more}{Further units: for \code{compare}, to split among the groups; for \code{overlap}, in
  every group, or in each by name.}
\item{population}{The units that exist in every group, or in each by name.}
\item{level}{The probability of the intervals.}
}
\value{
A list of data frames, which prints as a summary. \code{compare} has \code{groups},
\code{equal_effort}, \code{equal_coverage}, \code{differences}, \code{shared} and
\code{allocation}. \code{overlap} has \code{overlap}, \code{classical} and, for two groups,
\code{features}.
}
\examples{
if (reticulate::py_module_available("unseen.bridge") && requireNamespace("vegan")) {
  data(dune, dune.env, package = "vegan")
  compare(dune, dune.env$Use)$equal_effort
}
}
