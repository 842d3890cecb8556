"""Q, number fields and finite fields behind one interface. Start at `field.py`."""
