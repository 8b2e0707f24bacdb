import pytest

from tests.gwcore.models.simulated import outcomes


@pytest.fixture
def counts(user, tmp_path):
    outcomes().to_csv(tmp_path / "counts.csv", index=False)
    user.click("Lung cancer")
    user.wait()
    user.drop(tmp_path / "counts.csv")
    user.wait()
    user.step("Model")
    user.choose("response", "negbin")
    user.tick("predictors", "slope")
    return user


def test_overdispersed_counts_lead_to_the_negative_binomial_and_its_surface(counts):
    editors = counts.page.settings.form.editors
    assert not editors["exposure"].isVisible()
    counts.choose("family", "Counts (Poisson)")
    counts.choose("exposure", "people")
    assert not editors["dispersion"].isVisible()
    counts.type("bandwidth", "60")
    counts.type("grid", "100")
    counts.run()
    counts.click("Fit the negative binomial")
    counts.wait()
    assert editors["dispersion"].isVisible()
    assert (counts.result.output.family, counts.result.output.exposure) == ("negbin", "people")
    assert {"at", "residuals", "moran"} <= counts.every_view().keys()
    row = counts.result.output.local.loc[lambda local: local["fitted"].idxmax()]
    counts.click_at(counts.view("Diagnostics", "Residuals").canvas, row["fitted"], row["fitted"] + row["residual"])
    assert counts.inspector.startswith(f"Row {row.name + 1}")


def test_a_bandwidth_at_which_every_fit_fails_is_mended_by_a_button(counts):
    counts.type("bandwidth", "2")
    counts.run(failure=True)
    counts.click("Use 3 neighbours")
    counts.wait()
    assert counts.result.output.bandwidth == 3
