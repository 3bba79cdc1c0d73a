"""The verdict on prepared rows, as the estimator and every widget reach it. No Orange, no Qt."""
