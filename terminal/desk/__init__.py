"""The trader's side, without Qt: her data folder, drafts and reports. The window and `pzu` share it."""
