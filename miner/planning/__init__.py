"""Say which statements are wrong, and in which order to mend them."""
