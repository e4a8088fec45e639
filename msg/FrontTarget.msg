# The nearest thing ahead in the lane, as the vehicle's own sensor sees it.

std_msgs/Header header  # when it was measured
bool detected           # false when the sensor works and sees nothing
float64 range           # m, bumper to bumper
float64 range_rate      # m/s, positive when opening; NaN if not measured
