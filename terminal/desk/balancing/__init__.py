"""A unit's balancing offers on the owner's side, before they are sent."""
