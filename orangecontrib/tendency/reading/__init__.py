"""From a file to a DataFrame, with what was assumed. Needs neither Orange nor Qt."""
