# An example for each JSON body in the OpenAPI schema, by the name of its component.
# They follow one small wave, the one in docs/api.md.

CentreRequest: &centre {code: DBN, name: Durban, time_zone: Africa/Johannesburg}
PatchedCentreRequest: {max_age_days: 4}
Centre: {id: 1, <<: *centre, max_age_days: 5, badges_required: false, keep_trials_days: null,
         keep_detail_days: null, keep_names_days: null, retention_starts_at: null}

LineRequest: &line {dc: 1, code: L1, locations: 6}
PatchedLineRequest: {labels: [A01..A03, B03..B01], blocked: [B01], position_metres: 1.5, batch: 4}

SkuRequest: {dc: 1, code: TEE-RED-S, style: TEE, colour: Red, size: S}
PatchedSkuRequest: {description: Red T-shirt}
Sku:
  {id: 1, dc: 1, code: TEE-RED-S, description: Red T-shirt, style: TEE, colour: Red, size: S,
   barcode: "4006381333931", positions_needed: 1}
BulkSkusRequest:
  dc: 1
  skus: [{code: CAP, colour: Navy}, {code: BELT, colour: Black}]
Upserted: {count: 2}

RuleRequest: &rule {dc: 1, name: Navy beside black, kind: colours, colours: [Navy, Black]}
PatchedRuleRequest: {enabled: false}
Rule: {id: 2, <<: *rule, line: null, separation: 2, enabled: true, attributes: [], skus: []}

NewWaveRequest:
  line: 1
  reference: W-1001
  orders: &orders
    - &order {order: B001, lines: [{sku: TEE-RED-M, quantity: 6}, {sku: BELT, quantity: 1}]}
    - {order: B002, lines: [{sku: CAP, quantity: 2}, {sku: SOCK, quantity: 12}]}
    - {order: B003, lines: [{sku: TEE-RED-S, quantity: 4}]}
  skus:
    - {sku: TEE-RED-S, style: TEE, colour: Red, size: S}
    - {sku: TEE-RED-M, style: TEE, colour: Red, size: M}
  layout: &layout [TEE-RED-S, CAP, SOCK, TEE-RED-M, BELT, null]
Order: *order
Wave:
  <<: &size {orders: 3, skus: 5, picks: 5, units: 25, locations: 6}
  id: 1
  dc: 1
  line: 1
  reference: W-1001
  status: new
  plan: null
  layout: *layout
  warnings: []
  synthetic: false
  closed_early: false
  pins: {}
  pruned_at: null
  totals: null
  allocation: null
  created_at: "2026-01-12T06:00:00Z"
PinRequest: {sku: BELT, position: 5}

NewRunRequest: {arrange: auto, time_limit: 10}
Run:
  id: 1
  dc: 1
  kind: plan
  status: succeeded
  progress: 1.0
  wave: 1
  plan: 1
  simulation: null
  allocation: null
  schedule: null
  backtest: null
  options: &options
    {sequence: auto, arrange: keep, clustering: sad, no_colour_rule: false, duplicates: 0,
     relaxed: false, pairs: false, pair_units: null, time_limit: null, iterations: null, seed: 0,
     batch: null, batch_units: null}
  error: null
  failure: null
  attempt: 1
  cancel_requested: false
  created_at: "2026-01-12T06:00:01Z"
  started_at: "2026-01-12T06:00:01Z"
  finished_at: "2026-01-12T06:00:02Z"

PlanSummary: &plan
  {id: 1, wave_id: 1, label: Sequenced, distance: 5, cycles: 1, lower_bound: 1, optimal: true,
   outdated: false, what_if: false, created_at: "2026-01-12T06:00:02Z"}
Plan:
  <<: *plan
  wave: *size
  layout: *layout
  sequence:
    - {orders: [B003], start: 1, end: 1}
    - {orders: [B002], start: 2, end: 3}
    - {orders: [B001], start: 4, end: 5}
  violations: []
  baseline: {distance: 13, cycles: 3, layout: *layout, violations: []}
  solve_seconds: 0.001
  cuts: [1, 1, 1, 1, 1, 0]
  loads: [1, 1, 1, 1, 1, 0]
  stock: [4, 2, 12, 6, 1, 0]
  reserved: []
  blocked: []
  warnings: []
  conflicts: []
  labels: []
  distance_metres: null
  options: *options
  rules:
    - {name: Same style and colour, kind: attributes, separation: 2, attributes: [style, colour],
       colours: [], skus: []}
  rules_changed: false

NewSimulationRequest: {pickers: 8, replications: 100}
SimulationSummary: &simulation
  id: 1
  plan: 1
  pickers: 1
  replications: 1
  seed: 0
  times: &times
    {walk_seconds: 1.6, pick_seconds: 9.0, carton_seconds: 8.0, carton_chance: 0.8,
     variation: 0.4, speed_spread: 0.25, entry_seconds: 15.0, unit_seconds: 0.0, sort_seconds: 0.0}
  created_at: "2026-01-12T06:01:00Z"
Simulation:
  <<: *simulation
  fixed_list: &scenario
    minutes: {mean: 1.71, sd: 0.0}
    cycles: {mean: 2.17, sd: 0.0}
    distance: {mean: 13.0, sd: 0.0}
    lost_minutes: {mean: 0.0, sd: 0.0}
    picker_hours: {mean: 0.029, sd: 0.0}
    saving: null
    replication_minutes: [1.71]
    time_minutes: {walking: 0.35, picking: 0.75, packing: 0.61, lost: 0.0}
    lost_minutes_by_cause: {following: 0.0, passing: 0.0, congested: 0.0, queueing: 0.0}
    lost_share: 0.0
    picks_per_cycle: [2.31]
    queue_minutes: [0, 0, 0, 0, 0, 0]
    lost_minutes_by_position: [0, 0, 0, 0, 0, 0]
    curve: [{pickers: 1, minutes: 1.71, lost_share: 0.0}]
  optimised:
    <<: *scenario
    minutes: {mean: 1.5, sd: 0.0}
    cycles: {mean: 0.83, sd: 0.0}
    distance: {mean: 5.0, sd: 0.0}
    picker_hours: {mean: 0.025, sd: 0.0}
    saving:
      minutes: {mean: 0.21, low: null, high: null}
      picker_hours: {mean: 0.004, low: null, high: null}
      distance: {mean: 8.0, low: null, high: null}
      share: 0.12
    replication_minutes: [1.5]
    time_minutes: {walking: 0.14, picking: 0.75, packing: 0.61, lost: 0.0}
    picks_per_cycle: [6.0]
    curve: [{pickers: 1, minutes: 1.5, lost_share: 0.0}]
  picker_lists: null
  compared: []
Advice:
  pickers: 8
  changes:
    - {change: sequencing, distance_saved: 8, minutes_saved: 0.21, note: "",
       break_even_sort_seconds: null}
    - {change: pairs, distance_saved: 2, minutes_saved: 0.05, note: "",
       break_even_sort_seconds: 1.5}
    - {change: relaxed, distance_saved: null, minutes_saved: null,
       note: The line does this already., break_even_sort_seconds: null}
  limit: {no_walking_minutes: 0.83, fixed_list_minutes: 1.42, sequenced_minutes: 1.21}

Line:
  {id: 1, <<: [*line, *times], pickers: 8, relaxed: false, pairs: false, pair_units: null,
   verification: none, carton_stickers: false, batch: 1, batch_units: null, labels: [],
   blocked: [], position_metres: null, build_minutes: 60}

NewReleaseRequest: {override_rules: false}
Release:
  {id: 1, wave: 1, plan: 1, released_by: wms, released_at: "2026-01-12T06:20:00Z", overridden: [],
   warnings: []}
NextRequest: {picker: P1}
CompleteRequest: {picker: P1, shorts: [{sku: TEE-RED-S, quantity: 1}]}
ConfirmRequest: {picker: P1, position: 1, order: B003, quantity: 4, check: "47"}
UndoRequest: {picker: P1, position: 1, order: B003}
NewCartonRequest: {picker: P1, order: B003, carton: C1N0000001}
Carton: {carton: C1N0000001, order: B003, task: 1, done: true, lines: [{sku: TEE-RED-S, quantity: 3}]}
LinePosition: {position: 1, check: "47"}
PickerRequest: {dc: 1, name: P1}
PatchedPickerRequest: {active: false}
Picker: {id: 1, dc: 1, name: P1, code: B204518377, active: true}
ReturnRequest: {picker: P1, reason: Carton too small}
ReasonRequest: {reason: Larger cartons are in}
HandOverRequest: {picker: P2, reason: Shift change}
CorrectRequest: {shorts: [], reason: Found behind the pallet}
NewChangesRequest:
  cancel: [B002]
  orders: [{order: B004, lines: [{sku: CAP, quantity: 3}]}]
  urgent: [B004]
Changes: {cancelled: [B002], added: [B004], replaced: [], hurried: [B004], warnings: [], revision: 1}
CloseRequest: {reason: The truck has left}
StockRequest: {sku: CAP}
StockOuts: {stock_outs: [CAP], revision: 2}
CarryOverRequest: {}
LedgerLine: {order: B003, sku: TEE-RED-S, ordered: 4, picked: 3, short: 1, cancelled: 0, open: 0}
Event:
  {number: 7, at: "2026-01-12T06:41:00Z", kind: stock.out, by: wms, reason: "", sku: CAP}
Task:
  id: 1
  wave: 1
  number: 1
  state: active
  picker: P1
  orders: [B003]
  picks: [{position: 1, sku: TEE-RED-S, quantity: 4, order: B003, carton: A}]
  distance: 1
  confirmed: []
  shorts: []
  put_back: []
  cartons: [{order: B003, carton: 1-1A-1, parts: []}]
  verification: none
  stock_outs: []
  urgent: false
  set_aside: null
  warnings: []
  started_at: "2026-01-12T06:30:00Z"
  completed_at: null
Progress:
  tasks: 3
  completed: 1
  active: 1
  cancelled: 0
  set_aside: 0
  revision: 0
  team: 1
  units: &units {ordered: 25, picked: 3, short: 1, cancelled: 0, open: 21}
  positions: [{position: 1, sku: TEE-RED-S, stock: 4, open: 0, short: 1, stock_out: false}]
  warnings: []
  distance: 1
  planned_distance: 1
  expected_finish: "2026-01-12T06:31:30Z"
  started_at: "2026-01-12T06:30:00Z"
  closed_at: null
  pickers: [{picker: P1, position: 1, completed: 1, task: 2, stalled: false}]
Review:
  team: &work
    {picker: Team, tasks: 3, picks: 5, units_short: 1, distance: 5, planned_distance: 5,
     cycles: 0.83, planned_cycles: 0.83, minutes: 1.6, planned_minutes: 1.5, picks_an_hour: 187.5}
  pickers: [{<<: *work, picker: P1}]
  units: {<<: *units, picked: 24, open: 0}
  elapsed_minutes: 1.6
  simulated_minutes: 1.5
Fit:
  times: {<<: *times, walk_seconds: 1.52, pick_seconds: 10.4}
  tasks: 943
  timings: 943
  left_out: 12
  walk_error_seconds: 0.03
  pick_error_seconds: 0.11

NewAllocationRequest:
  lines: [1]
  orders: *orders
  skus: [{sku: CAP, received: "2026-01-09"}]
AllocationSummary: &allocation
  {id: 1, dc: 1, reference: Day 2026-01-12, lines: [1], waves: [], warnings: [],
   created_at: "2026-01-12T05:00:00Z", accepted_at: null}
Allocation:
  <<: *allocation
  result:
    <<: &split
      waves:
        - {line: 1, line_code: L1, locations: 6, skus: [TEE-RED-M, BELT, CAP, SOCK, TEE-RED-S],
           layout: *layout, picks: 5, orders: 3, one_pick_cartons: 1, deviation: 0.0,
           distance: 5, cycles: 1, violations: [], reserved: [], blocked: [],
           arranged_layout: *layout, arranged_distance: 5}
      empty_lines: []
      arranged_distance: 5
      distance: 5
      imbalance: 0.0
      cartons: 3
      orders_per_line: 3.0
      one_pick_cartons: 1
    baseline: *split
    saving: 0.0
    left_over: []
    unmet: []
    arranged_saving: 0.0
    balance_cost: 0
    balance: 0.1
    solve_seconds: 0.2

ShiftRequest: &shift {dc: 1, hours: "Mon-Fri 06:00-14:00 break 10:00-10:30", pickers: 16}
PatchedShiftRequest: {pickers: 12}
Shift: {id: 1, <<: *shift}
NewBacklogRequest:
  dc: 1
  repeats: replace
  orders: *orders
  skus: [{sku: CAP, received: "2026-01-09", due: "2026-01-13"}]
BacklogCentreRequest: {dc: 1}
BacklogTotals: {dc: 1, skus: 5, picks: 5, units: 25, warnings: []}
BacklogSkuRequest: {received: "2026-01-09", due: null}
PatchedBacklogSkuRequest: {due: "2026-01-14"}
BacklogSku:
  {id: 1, dc: 1, sku: CAP, received: "2026-01-09", due: "2026-01-13", pinned_position: null,
   picks: 1, units: 2}
NewScheduleRequest: {dc: 1, keep_together: style, time_limit: 60}
AcceptRequest: {waves: [1]}
ScheduleSummary: &schedule
  {id: 1, dc: 1, lines: [1], outdated: false, synthetic: false, accepted: [{number: 1, wave: 2}],
   created_at: "2026-01-12T03:30:00Z"}
Schedule:
  <<: *schedule
  result:
    waves:
      - <<: &crew {start: "2026-01-12T07:00:00+02:00", end: "2026-01-12T07:02:00+02:00", pickers: 1}
        line: 1
        line_name: L1
        skus: [TEE-RED-S, CAP, SOCK, TEE-RED-M, BELT]
        layout: *layout
        reserved: []
        blocked: []
        violations: []
        crews: [*crew]
        orders: 3
        picks: 5
        build_start: "2026-01-12T06:00:00+02:00"
        build_end: "2026-01-12T07:00:00+02:00"
        distance: 5
        picker_hours: 0.024
    distance: 5
    picker_hours: 0.024
    cartons: 3
    one_pick_cartons: 1
    baseline: {waves: 1, distance: 13, picker_hours: 0.028, cartons: 3, one_pick_cartons: 1}
    saving: 0.14
    steps: {allocation: 0.0, sequencing: 0.004, arranging: 0.0}
    late: []
    extra_pickers: 0
    unplaced: []
    unmet: []
    start: "2026-01-12T06:00:00+02:00"
    end: "2026-01-12T07:02:00+02:00"
    time_zone: Africa/Johannesburg
    solve_seconds: 0.3

NewBacktestRequest:
  dc: 1
  hourly_cost: 18.5
  log: |
    time,picker,order,sku,position,quantity
    2026-01-12 06:00:31,Picker 1,B001,CAP,2,4
    2026-01-12 06:00:47,Picker 1,B001,SOCK,5,12
PatchedBacktestChangeRequest: {hourly_cost: 21, names: false}
AdoptTimesRequest: {line: 1}
BacktestSummary: &backtest
  {id: 1, dc: 1, line: null, reference: January, hourly_cost: null, names: true, synthetic: false,
   warnings: [], created_at: "2026-02-02T08:00:00Z"}
Backtest:
  <<: *backtest
  result:
    times: *times
    errors: {walk_seconds: 0.02, pick_seconds: 0.3}
    congestion: 0.0
    actual:
      {picks: 2600, orders: 900, units: 7400, distance: 38000, cycles: 678.6, picker_hours: 30.0,
       picks_an_hour: 86.7, walking_hours: 16.9, handling_hours: 13.1, waiting_hours: 0.0,
       break_hours: 4.2}
    replayed: {picker_hours: 30.2, miss: 0.01, agrees: true, verdict: The model agrees.}
    sequenced: &step
      {distance: 16400, picker_hours: 20.4, saved_hours: {mean: 9.6, low: 9.1, high: 10.1},
       saved_share: 0.32, step_hours: 9.6, saved_money: null}
    arranged: &no_more {<<: *step, step_hours: 0.0}
    batched: *no_more
    batch: 1
    sort_seconds: 2.0
    waves:
      - {name: Wave 1, line: "", start: "2026-01-12T06:00:31", end: "2026-01-12T10:20:05",
         locations: 56, pickers: 8, team: 7, orders: 900, picks: 2600, distance: 38000,
         picker_hours: 30.0, replayed_hours: 30.2, sequenced_hours: 20.4, arranged_hours: 20.4,
         batched_hours: 20.4}
    pickers:
      - {name: Picker 1, picks: 340, distance: 4900, picker_hours: 3.8, break_hours: 0.5,
         picks_an_hour: 89.5, pace: 0.97}
    doubts: [Left out 2 repeated rows.]
    hourly_cost: null
