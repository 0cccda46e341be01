package wire

// Transport is how a request reached the server. It is empty on a plain listener that nothing is known about.
type Transport string

// The transports.
const (
	OverHTTPS Transport = "https"
	OverTor   Transport = "tor"
)
