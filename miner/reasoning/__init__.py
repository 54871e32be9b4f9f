"""Rules, saturation, enumerating justifications, and HermiT."""
