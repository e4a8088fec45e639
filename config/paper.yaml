# The settings of the paper's evaluation. Everything else keeps its value from default.yaml.
# See what they achieve with: platoon reliability --params FILE --vehicles 2..8 --loss paper
/**:
  ros__parameters:
    round_length: 0.26
    sync_bound: 0.005
    max_delay: 0.1
    # Four sends in each round, 15.4 a second.
    gossip: periodic
    gossip_period: 0.05
    raise_hold: 0.0
