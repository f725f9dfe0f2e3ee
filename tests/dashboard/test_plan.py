from dataclasses import replace

import pytest

from lifetable import Action, Change, Scenario, load_study, read_study
from lifetable.dashboard import starts
from lifetable.dashboard.plan import forecast
from lifetable.study.forecasting import with_options
from tests.dashboard.test_compare import press
from tests.pages import PLAN, open_page, plans_on, rerun, text_of

CATS = with_options(load_study("feral-cats"), {"runs": 200})
HORSES = with_options(load_study("wild-horses"), {"runs": 50})
PEN = [Change("fecundity", times=3.7), Change("mortality", from_age=2, times=0.65)]
PARTS = [
    Action(remove_share=1 / 8, to_age=2, from_step=2, to_step=9, every=3, cost=12.5),
    Action(remove=7.5, from_age=1, to_age=2, cost=0),
    Action(release=4, age=1, from_step=1),
    Action(remove_to=200, from_age=1),
    Action(treat=35, lasts=12, effect=PEN),
    Action(treat_share=0.2, lasts=1, effect=[Change("survival", add=0.01)]),
    Action(treat_share=0.2, lasts="life", effect=[Change("fecundity", times=0)]),
    Change("survival", times=0.65, cost=0),
    Change("mortality", times=0.5, from_age=0, every=2),
    Change("fecundity", shift=-1),
    Change("fecundity", age=2, set=0.3),
]


def on_row(app, name, what, **more):
    app.session_state["pressed"] = {"name": name, "what": what, **more}
    return rerun(app)


def fill(app, label, text):
    next(box for box in app.text_input if box.label == label).set_value(text)
    return rerun(app)


def scenarios(app):
    return app.session_state["work"].study.scenarios


@pytest.mark.parametrize(
    ("study", "parts"),
    [(HORSES, PARTS), (CATS, [Action(remove=1, from_stage="Young"), Action(remove=1, to_stage="Adult")])],
)
def test_saving_an_untouched_plan_keeps_every_key(study, parts):
    plan = Scenario("Protect them all", parts, on=False)
    app = on_row(open_page("plan", study.replace(scenarios=[plan]), unfolded=False), plan.name, "edit")
    assert scenarios(press(fill(app, "Name", "Renamed"), "Save changes")) == (replace(plan, name="Renamed"),)


@pytest.mark.parametrize("study", [CATS, HORSES], ids=["matrix", "table"])
def test_every_starting_point_runs_as_it_comes_and_its_name_is_known_for_automatic(study):
    app = open_page("plan", with_options(study, {"runs": 10}).replace(scenarios=()), unfolded=False)
    for kind in starts.STARTS:
        app.menu_button[0].click(kind)
        press(rerun(app), "Add the plan")
    assert [name for name, row in plans_on(app).items() if "chance" not in row] == []
    assert [starts.own_name(plan, "year") for plan in scenarios(app)] == [""] * len(starts.STARTS)
    assert [starts.kind_of(plan.parts[0], plan.name) for plan in scenarios(app)] == list(starts.STARTS)


@pytest.mark.parametrize(
    ("name", "after"), [("Trap a third", "Trap a third (now {})"), ("Cull 33%", "Cull {}")]
)
def test_an_answer_is_kept_under_a_name_that_stays_true(name, after):
    app = open_page("plan", CATS.replace(scenarios=[replace(CATS.scenarios[0], name=name)]), unfolded=False)
    (plan,) = scenarios(press(on_row(app, name, "solve"), "Keep this amount"))
    assert plan.name == after.format(f"{plan.actions[0].remove_share * 100:.3g}%") != name
    assert plans_on(app)[plan.name]["is_recommended"]
    press(fill(on_row(app, plan.name, "edit"), "Share (%)", "50"), "Save changes")
    assert scenarios(app)[0].name == after.format("50%")


def test_only_what_can_alter_the_runs_runs_them_again(monkeypatch):
    runs, real = [], forecast.lenient_forecast
    monkeypatch.setattr(forecast, "lenient_forecast", lambda *given: runs.append(1) or real(*given))
    resting = replace(CATS.scenarios[1], on=False)
    app = open_page("plan", CATS.replace(scenarios=[CATS.scenarios[0], resting]), unfolded=False)
    for tab in PLAN:
        app.session_state["choices"] = {"plan tabs": tab}
        rerun(app)
    press(fill(on_row(app, resting.name, "edit"), "Share (%)", "5"), "Save changes")
    work = app.session_state["work"]
    work.study = work.study.replace(title="Mine", settings=replace(work.study.settings, notation="nx"))
    on_row(app, "Trap a third", "solve")
    assert len(runs) == 1
    fill(app, "Years ahead", "5")
    assert len(runs) == 2


def test_a_plan_that_cannot_apply_keeps_its_row_with_the_reason():
    late, lost = Action(remove=1, from_step=99), Change("survival", stage="Egg", times=0.5)
    study = CATS.replace(scenarios=[Scenario("Late", [late]), Scenario("Lost", [lost]), CATS.scenarios[1]])
    rows = plans_on(open_page("plan", study, unfolded=False))
    assert "starts after" in rows["Late"]["reason"] and "Egg" in rows["Lost"]["reason"]
    assert rows["Hard, then steady"]["is_recommended"]


@pytest.mark.parametrize(
    "study",
    [with_options(HORSES, {"survival_sd": 0.49}), HORSES.replace(data=HORSES.data.edited(born=-1))],
    ids=["no forecast", "no table"],
)
def test_with_no_forecast_plans_can_still_be_switched_off_edited_and_deleted(study):
    app = on_row(open_page("plan", study, unfolded=False), "Gather", "switch", on=False)
    assert app.error
    press(on_row(app, "Gather and dart", "edit"), "Delete")
    assert [(plan.name, plan.on) for plan in scenarios(app)] == [("Gather", False)]


def test_each_assumption_states_its_value(tmp_path):
    uncertain = tmp_path / "simulated.toml"
    table = 'age = [0, "1+"]\nsurvival = [0.3, 0.6]\nsurvival_se = [0.03, 0.05]\nfecundity = [0, 1.5]'
    uncertain.write_text(f"format = 3\n[table]\n{table}\n")
    text = text_of(open_page("plan", load_study("deer")))
    assert "Counted: from age 1 on, after breeding" in text
    assert "Good and bad years: SD 0.05, CV 0.15" in text
    assert "Crowding: births fall towards 500" in text
    assert "Rates: taken as known" in text
    text = text_of(open_page("plan", read_study(uncertain), choices={"plan tabs": "Where to act"}))
    assert "Rates: uncertain" in text and "Measuring that better" in text


def test_an_untouched_log_switch_follows_the_range():
    app = open_page("plan", CATS.replace(scenarios=()), unfolded=False)
    assert "(log axis)" in app.get("vega_lite_chart")[0].proto.spec
    assert "(log axis)" not in fill(app, "Years ahead", "2").get("vega_lite_chart")[0].proto.spec


@pytest.mark.parametrize(
    ("name", "place"),
    [("killer-whale", {"stage": "Mature"}), ("part-b", {"age": 2})],
    ids=["matrix", "table"],
)
def test_a_new_release_is_of_adults(name, place):
    assert starts.first_part(starts.RELEASE, load_study(name)) == Action(release=10, **place)


@pytest.mark.parametrize(("stage", "is_said"), [(None, True), ("Adult", False)])
def test_a_release_that_picks_no_stage_says_where_it_goes(stage, is_said):
    study = CATS.replace(scenarios=[Scenario("More", [Action(release=10, stage=stage)])])
    assert ("all join the first class, “Young”" in text_of(open_page("plan", study))) == is_said
