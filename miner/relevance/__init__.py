"""What can reach a clash, and along which links. It is worked out from the schema, before any assertion is fetched."""
