<?xml version="1.0" encoding="UTF-8"?>
<!-- One straight lane of 100 km. -->
<net version="1.20">
  <location netOffset="0,0" convBoundary="0,0,100000,0" origBoundary="0,0,100000,0" projParameter="!"/>
  <edge id="road" from="start" to="end">
    <lane id="road_0" index="0" speed="70" length="100000" shape="0,0 100000,0"/>
  </edge>
  <junction id="start" type="dead_end" x="0" y="0" incLanes="" intLanes=""/>
  <junction id="end" type="dead_end" x="100000" y="0" incLanes="road_0" intLanes=""/>
</net>
