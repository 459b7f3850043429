"""Whether the wearer keeps still."""
