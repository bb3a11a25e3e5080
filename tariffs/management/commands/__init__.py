"""Commands that export prices, import them and load the bundled guidebooks. The last two write."""
