$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of a fixmax run.
type: object
additionalProperties: false
properties:
  config_version:
    description: The version of this format.
    const: 1
  name:
    description: Results go to `results/<name>/`. The name `reference` is kept for the committed results.
    type: string
    pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
    not: {const: reference}
  networks:
    description: Each is `elegans`, `polblogs`, `twitter` or `wiki`, or a mapping with the keys below.
    type: array
    minItems: 1
    items:
      type: [string, object]
      additionalProperties: false
      required: [name]
      properties:
        name:
          description: Its name in tables and paths. One of the paper's four takes no other key but `rankings`.
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9_-]*$
        source:
          description: A file, relative to the working folder, or `ns:ENTRY[/NET]`.
          type: string
        title:
          description: Its name in the figure. By default, `name`.
          type: string
        directed:
          description: As `--directed` or `--undirected`. By default, what the source says.
          type: boolean
        weight:
          description: As `--weight`, or `null` for `--unweighted`.
          type: [string, integer, "null"]
        reverse:
          description: As `--reverse`.
          type: boolean
        no_reverse:
          description: As `--no-reverse`.
          type: boolean
        no_loops:
          description: As `--no-loops`.
          type: boolean
        columns:
          description: As `--columns`, such as `[2, 3]` or `[i, j]`.
          type: [array, string]
          minItems: 2
          maxItems: 2
          items: {type: [string, integer]}
        format:
          description: As `--format`.
          type: string
        header:
          description: As `--header` or `--no-header`.
          type: boolean
        labels:
          description: As `--labels`.
          type: string
        sheet:
          description: As `--sheet`.
          type: [string, integer]
        count_repeats:
          description: As `--count-repeats`.
          type: boolean
        sizes:
          description: As `--sizes`, or a mapping from labels.
          type: [integer, string, object]
          minimum: 1
        candidates:
          description: As `--candidates`, or a list of labels.
          type: [string, array]
          items: {type: [string, number]}
        given:
          description: As `--given`, or a list of labels.
          type: [string, number, array]
          items: {type: [string, number]}
        costs:
          description: As `--costs`, or a mapping from labels. `budget` is then the most to spend.
          type: [string, object]
        node_bias:
          description: As `--node-bias`, or a mapping from labels. The other nodes have each of the `biases` in turn.
          type: [string, object]
        fitness:
          description: As `--fitness`, or a mapping from labels to pairs. Each of the `biases` multiplies the mutant's.
          type: [string, object]
        committed:
          description: As `--committed`, from a file or a list of labels.
          type: [string, array]
        opposed:
          description: Likewise, as `--opposed`.
          type: [string, array]
        rankings:
          description: "Heuristics of your own, as `{NAME: FILE}`. Each is as `--ranking NAME=FILE`."
          type: object
          additionalProperties: {type: string}
        fingerprint:
          description: If given, a graph with another fingerprint is refused. `fixmax info --largest-component` prints it.
          type: string
        credit:
          description: Whom to credit for the data, in `networks.csv`.
          type: string
  strict:
    description: Fail when a network cannot be downloaded, instead of going on without it.
    type: boolean
  rule:
    description: The [update rule](../docs/method.md#the-update-rules) of the experiment, as `--rule`. The theory checks always use the paper's.
    type: string
  budget:
    description: "k: a number of seeds, or a share of the nodes such as `5%`, rounded to the nearest whole number. With `costs`, the most to spend. A list gives several budgets, and a figure of fp against k."
    type: [number, string, array]
    exclusiveMinimum: 0
    pattern: ^[0-9]+(\.[0-9]+)?%$
    minItems: 1
    uniqueItems: true
    items:
      type: [number, string]
      exclusiveMinimum: 0
      pattern: ^[0-9]+(\.[0-9]+)?%$
  biases:
    description: The values of r. The paper's remarks are judged on those from 1 up.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: number, exclusiveMinimum: 0}
  horizon:
    description: As `--horizon`. Seeds are then chosen and scored for the share of mutants at this time, on whole networks. With `null`, for fp.
    type: [number, string, "null"]
    minimum: 0
    pattern: ^inf$
  commit:
    description: As `--commit`. The chosen nodes stay mutants, and a `horizon` of `null` means `inf`.
    type: boolean
  noise:
    description: As `--noise`, with one rate or a list of two.
    type: [number, array]
    minimum: 0
    minItems: 2
    maxItems: 2
    items: {type: number, minimum: 0}
  opposed_hubs:
    description: On each network, so many nodes of highest out-degree are opposed.
    type: integer
    minimum: 0
  strategies:
    description: The [strategies](../docs/interface.md#strategies) to score. `greedy` must be among them, and the paper's remarks need its six heuristics. `strength` is its temperature, and takes the place of `temperature` in the figures and the remarks.
    type: array
    uniqueItems: true
    contains: {const: greedy}
    items: {type: string}
  convention:
    description: How the heuristics are [defined](../docs/findings.md#where-we-depart-from-the-paper), which is `outgoing`, `incoming` or `graph-tool`.
    enum: [outgoing, incoming, graph-tool]
  tolerance:
    description: The half-width of each 95% interval.
    type: number
    minimum: 0.000001
    maximum: 0.5
  relative_tolerance:
    description: As `--rtol`, but `null` leaves only `tolerance`. With a `horizon`, `null` means 0.05.
    type: [number, "null"]
    minimum: 0.000001
    maximum: 1
  random_seed:
    description: The master seed. Each job's stream derives from it and from what the job is.
    type: integer
    minimum: 0
  evaluation_shards:
    description: The number of jobs over which each (network, r) evaluation is split. The tables do not depend on it.
    type: integer
    minimum: 1
  forward_runs:
    description: Forward simulations of the greedy seeds at each (network, r).
    type: integer
    minimum: 100
  forward_shards:
    description: The number of jobs that share those runs. The tables do not depend on it.
    type: integer
    minimum: 1
    maximum: 100
  theory_nodes:
    description: The theory checks use every connected graph with up to this many nodes.
    type: integer
    minimum: 4
    maximum: 7
