"""The parts from which screens and dialogs are built."""
