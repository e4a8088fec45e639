// An 802.11p channel in ns-3 that Rust drives: it sends frames and steps time to each reception.
// Frames carry only a number and a length. Their contents stay on the Rust side.

#include <cstdint>
#include <deque>

#include <ns3/core-module.h>
#include <ns3/flow-id-tag.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/wave-mac-helper.h>
#include <ns3/wifi-80211p-helper.h>
#include <ns3/yans-wifi-helper.h>

using namespace ns3;

struct Reception {
    int64_t nanos;
    uint32_t receiver;
    uint32_t frame;
};

namespace {

// IEEE 802's EtherType for local experiments.
constexpr uint16_t kEtherType = 0x88B5;

NetDeviceContainer devices;
std::deque<Reception> received;

bool Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address &) {
    FlowIdTag tag;
    packet->PeekPacketTag(tag);
    received.push_back({Simulator::Now().GetNanoSeconds(), device->GetNode()->GetId(), tag.GetFlowId()});
    Simulator::Stop();
    return true;
}

void Halt() { Simulator::Stop(); }

void Place(const NodeContainer &nodes, double spacing) {
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(spacing),
                                  "GridWidth", UintegerValue(nodes.GetN()));
    mobility.Install(nodes);
}

} // namespace

extern "C" void channel_open(uint32_t vehicles, double spacing, double power_dbm, uint64_t seed) {
    RngSeedManager::SetRun(seed);
    NodeContainer nodes(vehicles);
    Place(nodes, spacing);

    YansWifiChannelHelper air;
    air.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    // 47.86 dB is the free-space loss over the first metre at 5.9 GHz.
    air.AddPropagationLoss("ns3::LogDistancePropagationLossModel", "ReferenceLoss", DoubleValue(47.86));
    air.AddPropagationLoss("ns3::NakagamiPropagationLossModel");
    Ptr<YansWifiChannel> channel = air.Create();

    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(power_dbm));
    phy.Set("TxPowerEnd", DoubleValue(power_dbm));

    const StringValue rate("OfdmRate6MbpsBW10MHz");
    Wifi80211pHelper wifi = Wifi80211pHelper::Default();
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", rate, "ControlMode", rate,
                                 "NonUnicastMode", rate);
    devices = wifi.Install(phy, NqosWaveMacHelper::Default(), nodes);
    // Fixed streams make a run's result independent of the runs before it.
    channel->AssignStreams(wifi.AssignStreams(devices, 0));
    for (uint32_t k = 0; k < vehicles; ++k) {
        devices.Get(k)->SetReceiveCallback(MakeCallback(&Receive));
    }
}

// A frame must be queued from within an event of its node, so it goes through the scheduler.
extern "C" void channel_send(uint32_t sender, uint32_t frame, uint32_t bytes) {
    Simulator::ScheduleWithContext(sender, Seconds(0), [=] {
        Ptr<Packet> packet = Create<Packet>(bytes);
        packet->AddPacketTag(FlowIdTag(frame));
        devices.Get(sender)->Send(packet, Mac48Address::GetBroadcast(), kEtherType);
    });
}

// Runs to the next reception and returns true, or to `nanos` and returns false.
extern "C" bool channel_advance(int64_t nanos, Reception *reception) {
    if (received.empty()) {
        const EventId halt = Simulator::Schedule(NanoSeconds(nanos) - Simulator::Now(), &Halt);
        Simulator::Run();
        Simulator::Remove(halt);
    }
    if (received.empty()) {
        return false;
    }
    *reception = received.front();
    received.pop_front();
    return true;
}

extern "C" void channel_close() {
    devices = NetDeviceContainer();
    received.clear();
    Simulator::Destroy();
}
