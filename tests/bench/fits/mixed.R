# Fits a mixed model to each table by maximum likelihood. Usage: Rscript mixed.R line|decay TABLE...
# Prints a line for each: the value, standard error and spread between groups of each parameter, or NA.
suppressMessages(library(nlme))
arguments <- commandArgs(trailingOnly = TRUE)

fit_line <- function(rows) lme(y ~ x, random = ~ 1 | g, data = rows, method = "ML")
fit_decay <- function(rows) {
  nlme(y ~ a * exp(-b * x), fixed = a + b ~ 1, random = list(g = pdDiag(a + b ~ 1)), data = rows,
       start = c(a = 10, b = 0.5), control = nlmeControl(tolerance = 1e-6, pnlsTol = 1e-4))
}

for (file in arguments[-1]) {
  numbers <- tryCatch({
    fit <- suppressWarnings((if (arguments[1] == "line") fit_line else fit_decay)(read.csv(file)))
    spreads <- c(head(as.numeric(VarCorr(fit)[, "StdDev"]), -1), NA)[1:2]
    rbind(fixef(fit), summary(fit)$tTable[, "Std.Error"], spreads)
  }, error = function(problem) NA)
  cat(format(numbers, digits = 12), "\n")
}
