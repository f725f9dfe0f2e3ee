"""Predict, then see."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from lifetable.base.wording import in_notation
from lifetable.charts.tables import column_chart
from lifetable.dashboard import display, widgets
from lifetable.dashboard.session import state
from lifetable.dashboard.text import literal
from lifetable.teaching.questions import Question


def guesses(name: str) -> dict[str, str]:
    """By topic. They are kept among the drafts, so that they outlast a reload."""
    return {topic: cells[0] for topic, cells in state.work().drafts.get(name, {}).items() if cells}


def _forget(name: str) -> None:
    state.work().drafts.pop(name, None)


def show(
    questions: Sequence[Question], notation: str, name: str = "predictions", *, reveal: bool = True
) -> None:
    """Where the answer is revealed, the first guess is the one that counts."""
    by_topic, made = {question.topic: question for question in questions}, guesses(name)
    topics = list(by_topic)
    symbols = partial(display.symbols, notation=notation)
    picker = f"question {name}"
    question = by_topic[
        widgets.choose(
            "Question",
            picker,
            topics,
            format_func=lambda topic: f"{topics.index(topic) + 1}. {in_notation(topic, notation)}",
            width=420,
        )
    ]
    guess = made.get(question.topic)

    def keep(chosen: str) -> None:
        drafts = state.work().drafts
        drafts[name] = {**drafts.get(name, {}), question.topic: (chosen,)}

    left, right = st.columns(2, gap="large")
    with left:
        display.lead(symbols(question.prompt))
        st.radio(
            "Your prediction",
            question.options,
            question.options.index(guess) if guess in question.options else None,
            symbols,
            disabled=reveal and guess is not None,
            **widgets.bound(f"guess {name} {question.topic} {guess}", keep),
        )
        if guess and reveal:
            verdict = "Yes." if guess == question.answer else f"Not quite. The answer is: {question.answer}."
            (st.success if guess == question.answer else st.warning)(
                f"**{literal(symbols(verdict))}** {literal(symbols(question.explanation))}"
            )
        if guess and (following := topics[topics.index(question.topic) + 1 :]):
            st.button("Next question", on_click=state.set_widget, args=(state.key(picker), following[0]))
        answered = [topic for topic in topics if topic in made]
        right_ones = sum(made[topic] == by_topic[topic].answer for topic in answered)
        score = f"Your score: {right_ones} of {len(answered)} right. " * bool(reveal and answered)
        st.markdown(f"{score}{len(topics) - len(answered)} of {len(topics)} left to answer.")
        if answered and name == "predictions":
            st.button("Start again", on_click=_forget, args=(name,), type="tertiary")
    if guess and reveal:
        with right:
            styled = {
                label: (table, style) for style, (label, table) in enumerate(question.tables.items(), 1)
            }
            draw = partial(column_chart, styled, question.column, notation=notation, log=question.log)
            display.log_chart(f"log {question.topic}", draw)
