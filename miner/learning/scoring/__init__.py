"""How plausible each link is: PaTyBRED, SDValidate, and their combination."""
