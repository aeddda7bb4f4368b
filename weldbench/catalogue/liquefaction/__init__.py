"""A girth weld's capacity against the demand of liquefied ground."""
