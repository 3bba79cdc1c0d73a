"""What a column can be. Each module here defines one kind, as `KIND`; `registry` finds them."""
