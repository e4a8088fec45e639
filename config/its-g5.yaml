# For an ITS-G5 radio, whose congestion control passes one message in 25 ms at most.
# Everything else keeps its value from default.yaml.
# See what it achieves with: platoon reliability --params FILE --vehicles 2..8 --loss paper
/**:
  ros__parameters:
    min_send_interval: 0.025
    # A round of 0.1 s has room for only four sends, which is too few for a pair of vehicles.
    round_length: 0.16
    gossip: adaptive
