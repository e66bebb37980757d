"""Planning a battery: its schedule, our price forecast, its offers and its backtest."""
