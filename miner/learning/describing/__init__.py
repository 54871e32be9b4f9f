"""The features of a pair of individuals: their classes, and the paths between them."""
