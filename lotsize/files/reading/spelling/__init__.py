"""How people spell one word, header, number or period. Every stage may ask."""
