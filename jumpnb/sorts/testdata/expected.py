"""Prints the values that regress and sorts are tested against, from pandas and statsmodels.

The invented data come from the same generator as in the tests.
"""
import numpy as np, pandas as pd, statsmodels.api as sm

def uniform(state):
    while True:
        state = state * 48271 % 2147483647
        yield state / 2147483647 - 0.5

def hac(y, x, lags=None):
    both = pd.concat([y.rename("y"), x], axis=1).dropna()
    both.insert(1, "const", 1.0)
    lags = int(4 * (len(both) / 100) ** (2 / 9)) + (lags or 0)
    return sm.OLS(both.y, both.drop(columns="y")).fit(cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": False})

def show(name, *values):
    print(name, ", ".join(f"{v:.13g}" for v in np.concatenate([np.atleast_1d(v) for v in values])))

days = pd.bdate_range("2001-01-01", "2005-12-31")
def daily(draws, scale, level=0):
    return pd.Series([level + scale * next(draws) for _ in days], days)
def month(x):
    return x.groupby(x.index.to_period("M"))

u = uniform(1)
r, level = daily(u, 4), daily(u, 1).cumsum()
for name, fit in [
    ("daily", hac(r, pd.concat([level.shift(1), r.shift(2)], axis=1))),
    ("three months", hac(month(r).sum().rolling(3).sum().shift(-3), month(level).last(), 2)),
]:
    show(name, fit.nobs, fit.params, fit.bse, fit.rsquared, fit.rsquared_adj)

u = uniform(2)
rf, mkt, smb = daily(u, 0.01, 0.02) / 100, daily(u, 3) / 100, daily(u, 2) / 100
returns = pd.DataFrame({i: daily(u, 2 + i / 2) / 100 + mkt for i in range(12)})
values = (1 + returns).cumprod() * (1 + np.arange(12))
signal = np.log((1 + returns).div(1 + rf, axis=0)).mul(100).rolling(30).sum().shift(5)
volatility = np.log((1 + returns).div(1 + rf, axis=0)).mul(100).rolling(20).std()

for period, grow, last in [("month", lambda x: month(1 + x).prod() - 1, lambda x: month(x).last()), ("day", lambda x: x, lambda x: x)]:
    excess = 100 * grow(returns).sub(grow(rf), axis=0)
    factors = 100 * pd.concat([grow(mkt + rf) - grow(rf), grow(smb)], axis=1)
    group = (last(signal).shift(1).rank(axis=1) - 1) // 4
    for weights, w in [("equal", values * 0 + 1), ("value", values)]:
        w = last(w).shift(1)
        low, high = ((excess * w)[group == g].sum(axis=1) / w[group == g].sum(axis=1) for g in (0, 2))
        fits = hac(low, factors), hac(high - low, factors), hac(high - low, factors[[0]]), hac(high - low, factors[[]])
        show(f"{period} {weights}", *[[f.params.iloc[0], f.tvalues.iloc[0]] for f in fits])
    x = [np.log(last(values)).shift(1), last(volatility).shift(1)]
    fits = {t: sm.OLS(excess.loc[t], sm.add_constant(np.column_stack([v.loc[t] for v in x]))).fit() for t in x[1].dropna().index}
    slopes = pd.DataFrame({t: f.params.values for t, f in fits.items()}).T
    means = [hac(slopes[k], slopes[[]]) for k in slopes]
    show(f"{period} Fama-MacBeth", *[[m.params.iloc[0], m.bse.iloc[0]] for m in means], np.mean([f.rsquared for f in fits.values()]), len(fits))
