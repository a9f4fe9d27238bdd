package sipua

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	packetTime    = 20 * time.Millisecond
	packetSamples = 160
	headerSize    = 12
	eventType     = 101                // the payload type that we offer for telephone events
	eventCodes    = "0123456789*#ABCD" // RFC 4733 3.2
	eventEnd      = 0x80
	marker        = 0x80

	// A key is held for tonePackets, its end is sent three times, and a pause fills keyPackets.
	tonePackets = 5
	keyPackets  = 12
)

var (
	sdpAddress = regexp.MustCompile(`c=IN IP4 (\S+)`)
	sdpPort    = regexp.MustCompile(`m=audio (\d+)`)
	sdpEvents  = regexp.MustCompile(`a=rtpmap:(\d+) telephone-event/8000`)
	silence    = bytes.Repeat([]byte{0xff}, packetSamples)
)

// media is a call's RTP stream: silence and key presses out, tones and key presses in.
// The agent's lock guards it.
type media struct {
	conn      *net.UDPConn
	peer      netip.AddrPort
	eventType byte

	pending   string // keys still to send
	step      int    // packets sent of the first of them
	keys      string // keys received
	lastEvent uint32 // timestamp of the last of them
	flowing   bool   // any packet has come
	heard     bool   // something louder than silence has come
}

// Press sends keys as telephone events (RFC 4733) and waits until they are out.
func (c *Call) Press(ctx context.Context, keys string) error {
	c.agent.mu.Lock()
	c.media.pending += keys
	c.agent.mu.Unlock()
	return c.agent.await(ctx, func() bool { return c.media.pending == "" || c.ended })
}

// Keys waits for n key presses from the far end, and returns all that have come.
func (c *Call) Keys(ctx context.Context, n int) (string, error) {
	var keys string
	err := c.agent.await(ctx, func() bool {
		keys = c.media.keys
		return len(keys) >= n
	})
	return keys, err
}

// Tone waits until the far end has sent audio other than silence.
func (c *Call) Tone(ctx context.Context) error {
	return c.agent.await(ctx, func() bool { return c.media.heard })
}

// Flows waits until the far end has sent any media, be it silence.
func (c *Call) Flows(ctx context.Context) error {
	return c.agent.await(ctx, func() bool { return c.media.flowing })
}

func (c *Call) openMedia() error {
	if c.media.conn != nil {
		return nil
	}
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: c.agent.Addr.Addr().AsSlice()})
	if err != nil {
		return fmt.Errorf("open media: %w", err)
	}
	c.media.conn = conn
	go c.talk()
	go c.listen()
	return nil
}

func (m *media) close() {
	if m.conn != nil {
		m.conn.Close()
	}
}

// read takes the far end's address from a session description.
func (m *media) read(sdp string) {
	address, port := sdpAddress.FindStringSubmatch(sdp), sdpPort.FindStringSubmatch(sdp)
	if address == nil || port == nil {
		return
	}
	m.peer, _ = netip.ParseAddrPort(address[1] + ":" + port[1]) // nothing is sent to a bad one
	if events := sdpEvents.FindStringSubmatch(sdp); events != nil {
		n, _ := strconv.Atoi(events[1])
		m.eventType = byte(n)
	}
}

func (m *media) description() string {
	if m.eventType == 0 {
		m.eventType = eventType
	}
	local := m.conn.LocalAddr().(*net.UDPAddr)
	return fmt.Sprintf("v=0\r\no=- 1 1 IN IP4 %[1]s\r\ns=-\r\nc=IN IP4 %[1]s\r\nt=0 0\r\n"+
		"m=audio %[2]d RTP/AVP 0 %[3]d\r\na=rtpmap:0 PCMU/8000\r\na=rtpmap:%[3]d telephone-event/8000\r\n"+
		"a=fmtp:%[3]d 0-16\r\na=sendrecv\r\n", local.IP, local.Port, m.eventType)
}

func (c *Call) talk() {
	ticker := time.NewTicker(packetTime)
	defer ticker.Stop()
	// The random start (RFC 3550 5.1) tells the keys of two calls apart where a PBX relays both as they are.
	for sequence, ended := rand.Uint32N(1<<15), false; !ended; sequence++ {
		<-ticker.C
		c.agent.mu.Lock()
		if ended = c.ended; !ended && c.media.peer.IsValid() {
			pressing := c.media.pending != ""
			_, _ = c.media.conn.WriteToUDPAddrPort(c.media.packet(sequence), c.media.peer) // RTP may be lost
			if pressing {
				c.agent.notify()
			}
		}
		c.agent.mu.Unlock()
	}
}

// packet returns the stream's next RTP packet (RFC 3550 5.1).
func (m *media) packet(sequence uint32) []byte {
	kind, timestamp, payload := byte(0), sequence*packetSamples, silence
	if m.pending != "" {
		if m.step < tonePackets+3 {
			kind, timestamp = m.eventType, timestamp-uint32(m.step)*packetSamples
			payload = []byte{byte(strings.IndexByte(eventCodes, m.pending[0])), 10}
			payload = binary.BigEndian.AppendUint16(payload, uint16(min(m.step, tonePackets)+1)*packetSamples)
			if m.step == 0 {
				kind |= marker
			} else if m.step >= tonePackets {
				payload[1] |= eventEnd
			}
		}
		if m.step++; m.step == keyPackets {
			m.pending, m.step = m.pending[1:], 0
		}
	}
	packet := binary.BigEndian.AppendUint16([]byte{0x80, kind}, uint16(sequence))
	packet = binary.BigEndian.AppendUint32(packet, timestamp)
	return append(append(packet, "pinx"...), payload...)
}

func (c *Call) listen() {
	buf := make([]byte, 2048)
	for {
		n, err := c.media.conn.Read(buf)
		if err != nil {
			return
		}
		c.agent.mu.Lock()
		if n >= headerSize+4 && (c.media.hear(buf[:n]) || !c.media.flowing) {
			c.media.flowing = true
			c.agent.notify()
		}
		c.agent.mu.Unlock()
	}
}

// hear takes in a packet and reports whether it held news.
func (m *media) hear(packet []byte) bool {
	kind, timestamp, payload := packet[1]&^marker, binary.BigEndian.Uint32(packet[4:]), packet[headerSize:]
	switch {
	case kind == 0 && !m.heard:
		// µ-law is sent inverted, so this is any sample beyond the three quietest segments.
		m.heard = slices.ContainsFunc(payload, func(sample byte) bool { return sample&0x7f < 0x50 })
		return m.heard
	case kind == m.eventType && payload[1]&eventEnd != 0 && int(payload[0]) < len(eventCodes):
		if m.keys == "" || timestamp != m.lastEvent {
			m.keys, m.lastEvent = m.keys+string(eventCodes[payload[0]]), timestamp
			return true
		}
	}
	return false
}
