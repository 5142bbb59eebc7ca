unseen <- function(x, ..., tree = NULL) {
  asked <- request(x, label(substitute(x)), tree, list(...))
  held <- new.env(parent = emptyenv())
  held$posterior <- ask("fit", asked)
  structure(list(asked = asked, held = held), class = "unseen")
}

# A Python object does not outlive its session, so a fit that was saved is made again.
posterior <- function(fit) {
  bridge()
  if (reticulate::py_is_null_xptr(fit$held$posterior)) {
    assign("posterior", suppressWarnings(ask("fit", fit$asked)), envir = fit$held)
  }
  fit$held$posterior
}

# A misspelt argument would otherwise be ignored, and the answer be to another question.
nothing_else <- function(...) {
  if (...length()) fail(paste("unused argument:", paste(names(list(...)), collapse = ", ")))
}

print.unseen <- function(x, population = NULL, level = 0.95, details = FALSE, ...) {
  asked <- list(fit = posterior(x), population = population, level = level, details = details)
  writeLines(ask("print", asked))
  invisible(x)
}

summary.unseen <- function(object, population = NULL, level = 0.95, ...) {
  nothing_else(...)
  as_frame(ask("summary", list(fit = posterior(object), population = population, level = level)))
}

predict.unseen <- function(object, more = NULL, level = 0.95, ...) {
  nothing_else(...)
  as_frame(ask("predict", list(fit = posterior(object), more = more, level = level)))
}

plot.unseen <- function(x, up_to = NULL, level = 0.95, xlab = NULL, ylab = NULL, ...) {
  reply <- ask("curve", list(fit = posterior(x), up_to = up_to, level = level))
  curve <- as_frame(reply$frame)
  last <- sum(curve$kind == "observed")
  ahead <- curve[last:nrow(curve), ]
  graphics::plot(
    c(0, max(curve$n_units)), c(0, max(curve$upper, curve$median, na.rm = TRUE)), type = "n",
    xlab = if (is.null(xlab)) reply$units else xlab,
    ylab = if (is.null(ylab)) reply$features else ylab, ...
  )
  graphics::polygon(
    c(ahead$n_units, rev(ahead$n_units)), c(ahead$lower, rev(ahead$upper)),
    col = grDevices::adjustcolor("#0072B2", 0.15), border = NA
  )
  graphics::lines(ahead$n_units, ahead$median, lty = 2, lwd = 2, col = "#0072B2")
  graphics::lines(curve$n_units[1:last], curve$median[1:last], lwd = 2)
  graphics::points(curve$n_units[last], curve$median[last], pch = 19)
  invisible(curve)
}

write_report <- function(x, path, group = NULL, ..., more = NULL, population = NULL, each = FALSE,
                         ranks = FALSE, level = 0.95, tree = NULL) {
  asked <- given(list(
    path = path, more = more, population = population, each = each, ranks = ranks, level = level
  ))
  if (inherits(x, "unseen")) {
    nothing_else(...)
    if (!is.null(tree)) fail("give the tree to unseen(), with the data")
    data <- x$asked
  } else {
    data <- request(x, label(substitute(x)), tree, list(...))
  }
  ask("write_report", c(data, list(group = groups_of(group), asked = asked)))
  invisible(path)
}
