"""Global regression with spatial lags of the response, the predictors and the errors."""
