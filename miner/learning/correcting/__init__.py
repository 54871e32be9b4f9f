"""What a suspect link should have been: CoCKG."""
