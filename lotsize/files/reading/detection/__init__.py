"""Which column is what, and which rows count. Every choice is made here, and ends in a `Recipe`."""
