skip_if_not_installed("vegan")
if (!nzchar(Sys.getenv("CI"))) skip_if_not(reticulate::py_module_available("unseen.bridge"))
data(BCI, dune, dune.env, mite, mite.env, package = "vegan")
quietly <- function(code) suppressWarnings(code, classes = "unseen_warning")

# What Python itself says of the same table, read from a CSV file as `data`.
in_python <- function(table, code, options = "") {
  write.csv(table, path <- tempfile(fileext = ".csv"))
  reticulate::py_run_string(sprintf(
    "import unseen, warnings\nwarnings.simplefilter('ignore')\ndata = unseen.read(r'%s', %s)",
    path, options
  ))
  unlist(reticulate::py_eval(sprintf("[float(x) for x in %s]", code)))
}

test_that("a vegan table gives Python's predictions and vegan's Chao", {
  fit <- quietly(unseen(BCI))
  ours <- predict(fit, more = c(10, 100), level = 0.9)
  expect_identical(class(ours), "data.frame")
  expect_named(ours, c("more", "median", "lower", "upper"))
  theirs <- in_python(BCI, "unseen.fit(data).new_features(100).ppf([0.5, 0.05, 0.95])")
  expect_equal(unlist(ours[2, -1], use.names = FALSE), theirs)
  totals <- summary(fit)
  expect_equal(totals$estimate[totals$quantity == "Chao2"], vegan::specpool(BCI)$chao)
  expect_output(print(fit), "225 species in 50")
})

test_that("matrices, iNEXT's forms and records are the same survey", {
  seen <- function(...) unlist(summary(quietly(unseen(...)))[1, c("n_units", "estimate")])
  expected <- c(n_units = 20, estimate = 30)
  expect_equal(seen(as.matrix(dune)), expected)
  expect_equal(seen(unname(as.matrix(dune))), expected)
  expect_equal(seen(t(dune > 0) + 0, units = "columns"), expected)
  expect_equal(seen(list(a = c(20, unname(colSums(dune > 0)))), format = "incidence-freq"), expected)
  records <- data.frame(plot = rownames(dune)[row(dune)], species = names(dune)[col(dune)])
  expect_equal(seen(records[as.matrix(dune) > 0, ]), expected)
  expect_equal(seen(colSums(BCI), abundance = TRUE), c(n_units = sum(BCI), estimate = 225))
})

test_that("a tree gives branch length", {
  skip_if_not_installed("ape")
  set.seed(1)
  tree <- ape::rtree(ncol(dune), tip.label = names(dune))
  expect_equal(summary(quietly(unseen(dune, tree = tree)))$estimate[1], sum(tree$edge.length))
})

test_that("groups come as a vector, a column or a list, with their labels", {
  use <- dune.env$Use
  ours <- quietly(compare(dune, use, effort = 10))
  table <- cbind(Use = use, dune)
  code <- "unseen.compare(data, group='Use', effort=10).equal_effort['median']"
  expect_equal(ours$equal_effort$median, in_python(table, code, "drop='Use'"))
  expect_equal(quietly(compare(table, "Use", effort = 10))$equal_effort, ours$equal_effort)
  raw <- lapply(split(dune, factor(use, unique(use))), function(part) t(part > 0) + 0)
  listed <- quietly(compare(raw, units = "columns", effort = 10))
  expect_equal(listed$equal_effort, ours$equal_effort)
  expect_output(print(ours), "Pasture")
})

test_that("the overlap names its features", {
  halves <- list(west = colSums(BCI[1:25, ]), east = colSums(BCI[26:50, ]))
  ours <- quietly(overlap(halves, abundance = TRUE, more = c(west = 100, east = 0)))
  shared <- halves$west > 0 & halves$east > 0
  expect_equal(ours$overlap$observed[ours$overlap$quantity == "shared"], sum(shared))
  expect_setequal(ours$features$feature, names(BCI)[!shared])
})

test_that("samples are rarefied as by vegan, and tested as by R", {
  kept <- rowSums(mite) >= 40
  rarefied <- as.numeric(vegan::rarefy(mite[kept, ], 40))
  expect_equal(quietly(estimate_each(mite[kept, ], depth = 40))$median, rarefied)
  shrub <- mite.env$Shrub[kept]
  ours <- quietly(compare_each(mite[kept, ], shrub, depth = 40))
  expect_equal(ours$p_value, oneway.test(rarefied ~ shrub)$p.value)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_setequal(plot(ours)$label, rownames(mite)[kept])
  expect_equal(max(plot(quietly(unseen(dune)), up_to = 50)$n_units), 50)
})

test_that("new ground takes a vector or a data frame", {
  site <- rep(letters[1:10], each = 5)
  code <- "unseen.fit(data, ground='site').new_features(50).ppf([0.5, 0.025, 0.975])"
  theirs <- in_python(cbind(site, BCI), code, "drop='site'")
  for (ground in list(site, data.frame(site = factor(site)))) {
    ours <- predict(quietly(unseen(BCI, ground = ground)), more = 50)
    expect_equal(unlist(ours[-1], use.names = FALSE), theirs)
  }
})

test_that("a saved fit still answers, and writes its report", {
  fit <- quietly(unseen(dune))
  again <- unserialize(serialize(fit, NULL))
  expect_equal(predict(again), predict(fit))
  quietly(write_report(again, path <- tempfile(fileext = ".html"), group = dune.env$Use))
  expect_true(any(grepl("Haypastu", readLines(path, warn = FALSE))))
})

test_that("warnings and errors are conditions, in R's spelling", {
  expect_error(unseen(BCI[1, ], units = "rows"), "abundance = TRUE", class = "unseen_data_error")
  expect_error(unseen(list(a = dune, b = dune)), "sheet = \"a\"", class = "unseen_error")
  expect_error(unseen(dune, abundence = TRUE), "abundence", class = "unseen_parameter_error")
  expect_error(predict(quietly(unseen(dune)), newdata = 3), "newdata", class = "unseen_error")
  expect_error(unseen(dune, abundance = NA), "must not be NA", class = "unseen_error")
  expect_warning(predict(quietly(unseen(dune)), more = 1e6), class = "unseen_warning")
})

test_that("a missing Python gets one message with the remedy", {
  code <- "cat(tryCatch(unseen::unseen(diag(3)), unseen_setup_error = conditionMessage))"
  said <- system2(
    file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), stdout = TRUE, stderr = TRUE,
    env = c("RETICULATE_PYTHON=no-such-python", "R_TESTS=")
  )
  expect_match(paste(said, collapse = " "), "^unseen needs its Python library.*pip install")
})
