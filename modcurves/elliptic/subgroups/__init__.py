"""The ways to find a curve's subgroups of prime order. `routes.py` chooses among them."""
