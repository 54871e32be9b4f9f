"""What a position can be given instead, and whether that is sound."""
