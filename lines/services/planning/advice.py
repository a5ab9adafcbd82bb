"""The "What would help?" run."""

from django.contrib.auth.models import User

from lines.models import Advice, Run, RunKind, Wave
from lines.services.planning import plans, waves
from lines.services.runs import queue
from lines.services.runs.job import Store
from lines.services.runs.queue import Step
from optimisation.advice import advise
from optimisation.documents import to_json
from optimisation.stop import Cancelled, Progress, Stop

SECONDS_A_PLAN = 5.0
REPLICATIONS = 40


def request_advice(wave: Wave, *, user: User | None) -> Run:
    """Queue a run that tries each change of practice on the wave.

    Raises:
        QueueFull: The centre has too many runs waiting.
    """
    step = Step(kind=RunKind.ADVICE, options={"time_limit": SECONDS_A_PLAN})
    return queue.enqueue([step], centre=wave.centre, user=user, wave=wave)


def latest(wave: Wave) -> Advice | None:
    """The newest advice on the wave's present orders."""
    return wave.advice.filter(digest=wave.digest).first()


def compute(run: Run, cancelled: Cancelled, progress: Progress) -> Store:
    """Do an advice run, and return the function that stores its result."""
    wave = Wave.objects.select_related("line__centre").get(pk=run.wave_id or 0)
    found = advise(
        waves.problem_of(wave),
        plans.options_for(wave.line, run.options),
        pickers=wave.line.pickers,
        replications=REPLICATIONS,
        times=wave.line.times(),
        stop=Stop(cancelled=cancelled, progress=progress),
    )

    def store(run: Run) -> None:
        Advice.objects.create(wave=wave, digest=wave.digest, results=to_json(found))

    return store
