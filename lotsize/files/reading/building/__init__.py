"""Items, terms and suppliers out of what detection settled. Nothing is guessed here."""
