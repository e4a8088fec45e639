# The newest state known of each member, this vehicle included, from front to back.
# Members never heard are left out. These states are not agreed, and may be old: check their stamps.

std_msgs/Header header  # frame_id is shared_frame
PeerState[] peers
