# Time FasterPAM, distance matrix included, one start for each seed. INPUT holds x, y pairs.
library(cluster)

args <- commandArgs(trailingOnly = TRUE)
values <- readBin(args[1], "double", file.size(args[1]) / 8, endian = "little")
points <- matrix(values, ncol = 2, byrow = TRUE)
k <- as.integer(args[2])
version <- sprintf("R %s with cluster %s", getRversion(), packageVersion("cluster"))

# cluster.only spares pam its silhouettes but returns only labels. Each label
# gets its most central point, which is at least as good as pam's own medoid.
medoid <- function(members) {
  members[which.min(rowSums(as.matrix(dist(points[members, , drop = FALSE]))))]
}

for (seed in as.integer(args[-(1:2)])) {
  set.seed(seed)
  invisible(gc())
  start <- Sys.time()
  labels <- pam(points, k, variant = "faster", cluster.only = TRUE, keep.diss = FALSE, keep.data = FALSE)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  sites <- vapply(split(seq_along(labels), labels), medoid, integer(1)) - 1L
  cat(sprintf('{"sites": [%s], "seconds": %f, "version": "%s"}\n', paste(sites, collapse = ","), seconds, version))
}
