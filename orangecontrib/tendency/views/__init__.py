"""Drawing. Views compute nothing and know no Orange signals."""
