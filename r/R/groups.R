compare <- function(x, group = NULL, ..., effort = NULL, coverage = NULL, more = NULL,
                    population = NULL, level = 0.95, tree = NULL) {
  asked <- given(list(
    effort = effort, coverage = coverage, more = more, population = by_name(population),
    level = level
  ))
  name <- label(substitute(x))
  as_result(ask("compare", request(x, name, tree, list(...), group = groups_of(group), asked = asked)))
}

overlap <- function(x, group = NULL, ..., more = NULL, level = 0.95) {
  asked <- given(list(more = by_name(more), level = level))
  name <- label(substitute(x))
  as_result(ask("overlap", request(x, name, NULL, list(...), group = groups_of(group), asked = asked)))
}

estimate_each <- function(x, ..., depth = NULL, level = 0.95, tree = NULL) {
  name <- label(substitute(x))
  as_frame(ask("estimate_each", request(x, name, tree, list(...), depth = depth, level = level)))
}

compare_each <- function(x, group, ..., depth = NULL, coverage = NULL, order = 0, level = 0.95,
                         tree = NULL) {
  asked <- given(list(depth = depth, coverage = coverage, order = order, level = level))
  data <- request(x, label(substitute(x)), tree, list(...), group = groups_of(group), asked = asked)
  as_result(ask("compare_each", data), "unseen_samples")
}

print.unseen_result <- function(x, ...) {
  writeLines(attr(x, "text"))
  invisible(x)
}

plot.unseen_samples <- function(x, ylab = x$measure, ...) {
  groups <- x$groups
  at <- seq_len(nrow(groups)) + 0.25
  graphics::stripchart(
    split(x$samples$estimate, factor(x$samples$group, groups$group)),
    vertical = TRUE, method = "stack", pch = 19, col = "#0072B2", xlim = c(0.5, max(at) + 0.25),
    ylim = range(x$samples$estimate, groups$lower, groups$upper, na.rm = TRUE), ylab = ylab, ...
  )
  graphics::segments(at, groups$lower, at, groups$upper)
  graphics::segments(at - 0.08, groups$mean, at + 0.08, groups$mean, lwd = 3)
  invisible(x$samples)
}
