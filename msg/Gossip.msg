# What agreement nodes tell each other. Applications read ServiceLevel and PeerStates instead.
# In the bit sets, bit k stands for members[k].

uint32 sender
uint32 incarnation             # drawn at start-up; tells two processes with one id apart
uint64 round
builtin_interfaces/Time stamp  # the sender's clock when it sent this
uint64 fingerprint             # of the round length, the level table and the view

# The view that the sender gossips in during this round.
uint32 epoch                   # 0 for the configured member list
uint32 dropped                 # the member that this view's change dropped, or 0
uint32[] members               # front to back, 32 at most

uint32 held                    # whose offer for this round the sender holds
uint32 fallback                # of those, who offers the fallback
uint32 accepting               # of those, who accepts joins
uint32 complete                # who is known to hold every offer
Datum[] data                   # the held offers that are not the fallback, front to back

VehicleState newest            # the sender's state now
uint8[] mac                    # empty, or 16 bytes of HMAC-SHA256 over all of the above
