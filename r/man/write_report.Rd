\name{write_report}
\alias{write_report}
\title{The whole analysis as one HTML page}
\description{The page has a methods paragraph, and needs no network.}
\usage{
write_report(x, path, group = NULL, ..., more = NULL, population = NULL,
  each = FALSE, ranks = FALSE, level = 0.95, tree = NULL)
}
\arguments{
\item{x}{A survey, or a fit from \code{\link{unseen}}.}
\item{path}{The file to write.}
\item{group}{Adds a comparison of groups, given as to \code{\link{compare}}.}
\item{..., tree, more, population, level}{As for \code{\link{unseen}}.}
\item{each}{Adds \code{\link{estimate_each}}.}
\item{ranks}{Adds what was missed at each rank of the taxonomy.}
}
\value{The path, invisibly.}
\examples{
\donttest{
if (reticulate::py_module_available("unseen.bridge") && requireNamespace("vegan")) {
  data(BCI, package = "vegan")
  write_report(BCI, tempfile(fileext = ".html"))
}
}
}
