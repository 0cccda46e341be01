package wire

// Transport is how a request reached the server. It is empty on a plain listener that nothing is known about.
type Transport string

// The transports.
const (
	OverHTTPS Transport = "https"
	OverTor   Transport = "tor"
)

// OnionOnly says who must use a site's onion address.
type OnionOnly struct {
	Roles []Role `json:"onion_only" enum:"whistleblower,recipient,custodian,admin" maxItems:"4" uniqueItems:"true"`
}

// Onion is a site's onion address, and who must use it.
type Onion struct {
	Address string `json:"address,omitempty" doc:"Absent until the server has run with --onion."`
	OnionOnly
}
