// Carries streams down given trees in ns-3, over 802.11a ad hoc at 6 Mbit/s. A node has one interface for each channel
// that it uses, and sends a unicast frame on each of its links. Channels do not disturb each other.
//
// Reads lines from standard input. Nodes and sessions are numbered from 0 in the order of their lines.
//
//   node X Y                       in metres
//   session SOURCE RATE            in kbit/s
//   link SESSION FROM TO CHANNEL
//   receiver SESSION NODE
//
// Prints the packets that were due at receivers, those that arrived, and their mean delay in milliseconds.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/seq-ts-header.h>
#include <ns3/wifi-module.h>

#include <iostream>
#include <map>
#include <string>
#include <vector>

using namespace ns3;

namespace {

const uint32_t PACKET_BYTES = 1200;
// Session i travels under EtherType FIRST_PROTOCOL + i.
const uint16_t FIRST_PROTOCOL = 0x9000;
// Packets count if they are sent in this span. The stream runs before and after it, so they meet queues that are in use.
const double FIRST_SECOND = 2, LAST_SECOND = 12, END_SECOND = 14;

struct Link {
    Ptr<NetDevice> from, to;
};

struct Session {
    uint32_t source;
    Time interval;
    std::multimap<uint32_t, Link> linksFrom;
    // By receiver and sequence number: whether the packet has arrived.
    std::map<uint32_t, std::vector<bool>> arrivals;
};

NodeContainer nodes;
std::vector<Session> sessions;
std::map<int, Ptr<YansWifiChannel>> channels;
std::map<std::pair<uint32_t, int>, Ptr<NetDevice>> interfaces;
uint64_t due = 0, arrived = 0;
double delaySeconds = 0;

bool Counts(Time sent) {
    return sent >= Seconds(FIRST_SECOND) && sent < Seconds(LAST_SECOND);
}

void Forward(size_t session, uint32_t node, Ptr<const Packet> packet) {
    auto [first, last] = sessions[session].linksFrom.equal_range(node);
    for (auto entry = first; entry != last; ++entry) {
        const Link& link = entry->second;
        link.from->Send(packet->Copy(), link.to->GetAddress(), FIRST_PROTOCOL + session);
    }
}

bool Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol, const Address&) {
    const size_t session = protocol - FIRST_PROTOCOL;
    const uint32_t node = device->GetNode()->GetId();
    SeqTsHeader header;
    packet->PeekHeader(header);
    auto receiver = sessions[session].arrivals.find(node);
    if (receiver != sessions[session].arrivals.end() && Counts(header.GetTs())) {
        std::vector<bool>& seen = receiver->second;
        if (seen.size() <= header.GetSeq()) seen.resize(header.GetSeq() + 1);
        if (!seen[header.GetSeq()]) {
            seen[header.GetSeq()] = true;
            arrived++;
            delaySeconds += (Simulator::Now() - header.GetTs()).GetSeconds();
        }
    }
    Forward(session, node, packet);
    return true;
}

void Send(size_t session, uint32_t sequence) {
    SeqTsHeader header;
    header.SetSeq(sequence);
    Ptr<Packet> packet = Create<Packet>(PACKET_BYTES - header.GetSerializedSize());
    packet->AddHeader(header);
    if (Counts(header.GetTs())) due += sessions[session].arrivals.size();
    Forward(session, sessions[session].source, packet);
    Simulator::Schedule(sessions[session].interval, &Send, session, sequence + 1);
}

Ptr<NetDevice> InterfaceOf(uint32_t node, int channel) {
    Ptr<NetDevice>& device = interfaces[{node, channel}];
    if (device) return device;
    if (!channels[channel]) {
        YansWifiChannelHelper air;
        air.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
        air.AddPropagationLoss("ns3::LogDistancePropagationLossModel", "Exponent", DoubleValue(2.7));
        channels[channel] = air.Create();
    }
    YansWifiPhyHelper phy;
    phy.SetChannel(channels[channel]);
    phy.Set("TxPowerStart", DoubleValue(23));
    phy.Set("TxPowerEnd", DoubleValue(23));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    const StringValue mode("OfdmRate6Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", mode, "ControlMode", mode);
    device = wifi.Install(phy, mac, nodes.Get(node)).Get(0);
    device->SetReceiveCallback(MakeCallback(&Receive));
    return device;
}

bool ReadLine(const std::string& kind) {
    size_t session;
    uint32_t from, to;
    if (double x, y; kind == "node" && std::cin >> x >> y) {
        Ptr<MobilityModel> place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition(Vector(x, y, 0));
        nodes.Create(1);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(place);
    } else if (double kbps; kind == "session" && std::cin >> from >> kbps) {
        sessions.push_back({from, Seconds(8 * PACKET_BYTES / (1000 * kbps)), {}, {}});
    } else if (int channel; kind == "link" && std::cin >> session >> from >> to >> channel) {
        sessions.at(session).linksFrom.insert({from, {InterfaceOf(from, channel), InterfaceOf(to, channel)}});
    } else if (kind == "receiver" && std::cin >> session >> to) {
        sessions.at(session).arrivals[to];
    } else {
        return false;
    }
    return true;
}

}  // namespace

int main() {
    for (std::string kind; std::cin >> kind;) {
        if (ReadLine(kind)) continue;
        std::cerr << "Cannot read a line that starts with '" << kind << "'.\n";
        return 2;
    }
    // The sources' clocks are spread out, as those of separate machines would be.
    for (size_t session = 0; session < sessions.size(); session++) {
        const double phase = sessions[session].interval.GetSeconds() * session / sessions.size();
        Simulator::Schedule(Seconds(phase), &Send, session, 0);
    }
    Simulator::Stop(Seconds(END_SECOND));
    Simulator::Run();
    std::cout << due << ' ' << arrived << ' ' << (arrived ? 1000 * delaySeconds / arrived : 0) << '\n';
    sessions.clear();
    interfaces.clear();
    channels.clear();
    nodes = NodeContainer();
    Simulator::Destroy();
}
