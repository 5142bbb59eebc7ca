\name{unseen}
\alias{unseen}
\alias{print.unseen}
\alias{summary.unseen}
\alias{predict.unseen}
\alias{plot.unseen}
\title{Estimate what a survey has missed}
\description{
Reads a survey and fits it. Counts are taken as presences unless \code{abundance = TRUE}.
\code{print} says how the data were read, so look at it first.
}
\usage{
unseen(x, ..., tree = NULL)

\method{print}{unseen}(x, population = NULL, level = 0.95, details = FALSE, ...)
\method{summary}{unseen}(object, population = NULL, level = 0.95, ...)
\method{predict}{unseen}(object, more = NULL, level = 0.95, ...)
\method{plot}{unseen}(x, up_to = NULL, level = 0.95, xlab = NULL, ylab = NULL, ...)
}
\arguments{
\item{x}{A community matrix or data frame, a data frame of records, one of iNEXT's vectors or
  matrices, a phyloseq object, or the path of a file. For the methods, a fit.}
\item{...}{The options of the Python library's \code{read} and \code{fit}, such as
  \code{abundance = TRUE}, \code{units = "columns"}, \code{drop = "Depth"}, \code{rank = "genus"},
  \code{distrust_singletons = TRUE} or \code{model = "negbin-bb"}. \code{sheet} picks one survey
  of a list. \code{ground} predicts for new ground: \code{"order"}, the names of columns, a vector
  of sites or dates, or a data frame of two coordinates. The seed \code{rng} is 0 by default.
  \code{plot} passes them to \code{\link[graphics]{plot.default}}.}
\item{tree}{Answer in branch length: a \code{phylo}, a file, or \code{TRUE} for a phyloseq object's
  own tree.}
\item{object}{A fit.}
\item{population}{The units that exist, the surveyed ones among them.}
\item{level}{The probability of the intervals.}
\item{details}{Also print other efforts, and the model.}
\item{more}{Numbers of further units.}
\item{up_to}{The most units to draw; by default three times the survey.}
\item{xlab, ylab}{The titles of the axes.}
}
\value{
\code{unseen} gives a fit, which can be saved. The rest give data frames: \code{summary} of the
totals, \code{predict} of the new features in \code{more} units (\code{median}, \code{lower},
\code{upper}), and \code{plot}, invisibly, of the curve.
}
\section{Conditions}{
Warnings have the class \code{unseen_warning}. Errors have \code{unseen_error}, and one of
\code{unseen_data_error}, \code{unseen_parameter_error} and \code{unseen_setup_error}.
}
\section{Python}{
Install the Python library with pip. If reticulate does not find that Python, set
\code{RETICULATE_PYTHON} to its path before the first call.
}
\seealso{\code{\link{compare}}, \code{\link{compare_each}}, \code{\link{write_report}}}
\examples{
if (reticulate::py_module_available("unseen.bridge") && requireNamespace("vegan")) {
  data(BCI, package = "vegan")
  fit <- unseen(BCI)
  print(fit)
  predict(fit, more = 100)
}
}
