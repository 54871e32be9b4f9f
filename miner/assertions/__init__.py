"""The relevant assertions as columns of numbers, and the modules that they fall into."""
