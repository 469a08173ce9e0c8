"""Laws made from others: functions of one variable, and independent sums."""
