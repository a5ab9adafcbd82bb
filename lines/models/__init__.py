"""What is stored. Each model names the path to its centre, which decides who may see it."""

from lines.models.backtests import Backtest
from lines.models.centres import DistributionCentre, Membership, Role, Sku
from lines.models.events import Event, EventKind
from lines.models.floor import Picker, Release
from lines.models.picking_lines import PickingLine, Verification
from lines.models.records import AuditEvent, IdempotentAnswer, TokenLabel
from lines.models.results import Advice, Allocation, LayoutSource, Outcome, Plan, Simulation
from lines.models.rules import AdjacencyRule, RuleKind
from lines.models.runs import Failure, Run, RunKind, RunStatus, Worker
from lines.models.scanning import Badge, MixUp, StickerInUse
from lines.models.schedules import Booking, DraftedWave, PendingLine, PendingSku, Schedule, Shift
from lines.models.sign_on import GroupRole, Identity
from lines.models.tallies import Tally
from lines.models.tasks import Pick, Task, TaskState
from lines.models.waves import Order, OrderLine, Wave, WaveStatus
from lines.models.webhooks import Delivery, DeliveryState, Webhook

__all__ = [
    "AdjacencyRule",
    "Advice",
    "Allocation",
    "AuditEvent",
    "Backtest",
    "Badge",
    "Booking",
    "Delivery",
    "DeliveryState",
    "DistributionCentre",
    "DraftedWave",
    "Event",
    "EventKind",
    "Failure",
    "GroupRole",
    "IdempotentAnswer",
    "Identity",
    "LayoutSource",
    "Membership",
    "MixUp",
    "Order",
    "OrderLine",
    "Outcome",
    "PendingLine",
    "PendingSku",
    "Pick",
    "Picker",
    "PickingLine",
    "Plan",
    "Release",
    "Role",
    "RuleKind",
    "Run",
    "RunKind",
    "RunStatus",
    "Schedule",
    "Shift",
    "Simulation",
    "Sku",
    "StickerInUse",
    "Tally",
    "Task",
    "TaskState",
    "TokenLabel",
    "Verification",
    "Wave",
    "WaveStatus",
    "Webhook",
    "Worker",
]
