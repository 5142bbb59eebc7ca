# All that passes between R and Python.

bridge <- function() {
  tryCatch(
    reticulate::import("unseen.bridge", convert = FALSE),
    error = function(error) {
      fail(paste0(
        "unseen needs its Python library, 1.2 or later, which did not load. In a clone of the ",
        "project, with Python 3.11 or later, run\n  python -m pip install .\n",
        "Then restart R and, before anything else, run\n",
        "  Sys.setenv(RETICULATE_PYTHON = \"the path of that python\")\n",
        "The cause: ", trimws(strsplit(conditionMessage(error), "\n")[[1]][1])
      ), "unseen_setup_error")
    }
  )
}

condition <- function(message, classes) {
  structure(list(message = message, call = NULL), class = c(classes, "condition"))
}

fail <- function(message, class = "unseen_parameter_error") {
  stop(condition(message, c(class, "unseen_error", "error")))
}

# Python would take a logical NA for TRUE.
given <- function(options) {
  for (name in names(options)) {
    value <- options[[name]]
    if (is.atomic(value) && anyNA(value)) fail(paste(name, "must not be NA"))
  }
  Filter(Negate(is.null), options)
}

ask <- function(verb, options) {
  python <- bridge()
  reply <- reticulate::py_to_r(python$ask(verb, given(options)))
  for (message in reply$warnings) warning(condition(message, c("unseen_warning", "warning")))
  if (!is.null(reply$error)) {
    fail(reply$error, if (reply$kind == "DataError") "unseen_data_error" else "unseen_parameter_error")
  }
  reply$value
}

# Paths go as they are. Anything else goes as saveRDS would write it, to the library's own reader.
packed <- function(x, name) {
  if (is.character(x) && is.null(dim(x))) return(unname(x))
  if (is.data.frame(x)) x <- as.data.frame(x)
  list(serialised = serialize(x, NULL, version = 2), name = name)
}

label <- function(expression) if (is.name(expression)) as.character(expression) else "x"

# Factors, dates and missing values go as text, and names go with their values.
values <- function(x) {
  if (is.null(x)) return(NULL)
  if (is.list(x)) return(lapply(as.list(x), values))
  text <- ifelse(is.na(x), "", as.character(x))
  if (is.null(names(x))) text else as.list(stats::setNames(text, names(x)))
}

groups_of <- function(x) values(if (is.data.frame(x) && length(x) == 1) x[[1]] else x)

by_name <- function(x) if (is.null(names(x))) x else as.list(x)

request <- function(x, name, tree, options, ...) {
  if (length(options) && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("options must be named, as in abundance = TRUE")
  }
  if (isTRUE(tree)) tree <- x
  if (isFALSE(tree)) tree <- NULL
  if (!is.null(tree)) options$tree <- packed(tree, "tree")
  ground <- options[["ground"]]
  if (!is.null(ground)) {
    names_columns <- is.list(ground) || (is.character(ground) && length(ground) <= 2)
    options$ground <- values(if (names_columns) ground else list(ground = ground))
  }
  if (is.null(options[["rng"]])) options$rng <- 0L
  c(list(x = packed(x, name), ...), options)
}

as_frame <- function(frame) {
  columns <- Map(replace, frame$columns, frame$missing, NA)
  as.data.frame(columns, stringsAsFactors = FALSE, check.names = FALSE)
}

as_result <- function(reply, class = NULL) {
  parts <- c(lapply(reply$frames, as_frame), reply$values)
  structure(parts, text = reply$text, class = c(class, "unseen_result"))
}
