"""What moves on a page: the players and the game. Python draws and computes; scripts switch."""
