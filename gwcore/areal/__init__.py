"""Statistics on a graph of neighbours: spatial weights, autocorrelation and global spatial regression."""
