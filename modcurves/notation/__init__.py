"""What people type or pass, as trees and plain data. `fields/reading.py` then finds what it means in a field."""
