"""Items and terms as a buyer states them, and their conversion to a `Problem`."""
