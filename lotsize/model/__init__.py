"""What a problem is made of: its fields, their checks, exact quantities and the rules by period."""
