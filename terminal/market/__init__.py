"""The markets' calendar, amounts, offers and rules. Pure: no storage, no network, no clock."""
