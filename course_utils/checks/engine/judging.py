"""Put an answer on trial, and turn the outcome into a verdict."""

from typing import Any

from .guards import repeatable
from .mistakes import SYMPTOMS
from .trial import Exercise, Trial
from .verdict import Verdict

#: Processor seconds for one check. The worked solutions need less than a tenth of it.
TIME_LIMIT = 10.0


def judge(exercise: Exercise, answer: Any, seed: int) -> Verdict:
    """Return the verdict on `answer`, with inputs drawn from `seed`. Show nothing.

    It names the exercise's known slips. `diagnosis.diagnose` goes on to look for other causes.
    """
    return verdict_of(hold_trial(exercise, answer, seed))


def hold_trial(exercise: Exercise, answer: Any, seed: int, hasty: bool = False) -> Trial:
    """Return the finished trial of `answer`. A `hasty` one only finds out whether it passes."""
    trial = Trial(exercise, answer, seed, TIME_LIMIT, hasty)
    with repeatable(seed):
        trial.run()
    return trial


def verdict_of(trial: Trial) -> Verdict:
    """Put the outcome of a finished trial into words."""
    name, wrong = trial.exercise.name, trial.wrong
    if trial.unattempted:
        return Verdict(name, "not attempted", trial.unattempted)
    if trial.passed:
        return Verdict(name, "right", "")
    mistakes: list[Any] = list(trial.noted)
    advice = [listed([trial.exercise.mistakes[mistake] for mistake in trial.noted])]
    details = [*trial.noted.values()]
    if wrong:
        if not mistakes or wrong.mistake not in SYMPTOMS:
            mistakes.append(wrong.mistake)
        advice.append(f"There is more. {wrong.advice}" if trial.noted else wrong.advice)
        details.append(wrong.detail)
    if trial.printed:
        details.append(f"Your function printed:\n{trial.printed:.1000}")
    message, detail = " ".join(advice).strip(), "\n".join(filter(None, details)).strip()
    return Verdict(name, "wrong", message, mistakes[0], detail, also=tuple(mistakes[1:]))


def listed(advice: list[str]) -> str:
    """Join the advice on several slips. What one says is right may be spoilt by another."""
    advice = list(dict.fromkeys(advice))
    if len(advice) < 2:
        return "".join(advice)
    numbered = " ".join(f"({number}) {text}" for number, text in enumerate(advice, 1))
    return f"Each slip is described as if it were the only one. {numbered}"
