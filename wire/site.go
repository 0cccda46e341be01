package wire

import (
	"time"

	"letterlock/protocol"
)

// Site is all that a visitor needs in order to send a report.
type Site struct {
	Settings
	NodeSalt    string           `json:"node_salt"`
	Profile     protocol.Profile `json:"profile" enum:"classic,modern"`
	Time        time.Time        `json:"time" doc:"The server's clock, to within 5 seconds, for all OpenPGP times."`
	Languages   []string         `json:"languages,omitempty" doc:"The languages of the site's own texts, the main one first."`
	HasLogo     bool             `json:"has_logo,omitempty"`
	LogoVersion string           `json:"logo_version,omitempty" doc:"Changes with the logo."`
	Channels    []Channel        `json:"channels"`
	SignedList  *SignedList      `json:"signed_list,omitempty" doc:"Absent until an admin has made a site key."`

	LanguageChoices
	Wording map[string]Wording `json:"wording,omitempty" doc:"The strings of the interface that the site has reworded, by language."`

	OnionAddress string `json:"onion_address,omitempty" doc:"The site's onion host name, if it has one."`
	OverTor      bool   `json:"over_tor,omitempty" doc:"This request came to that address."`
	OnionOnly    bool   `json:"onion_only,omitempty" doc:"Whistleblowers must use that address."`
}

// Settings is the site's name and texts. An empty text shows the built-in one.
type Settings struct {
	Name     string `json:"name" minLength:"1" maxLength:"200"`
	Headline Text   `json:"headline,omitempty"`
	Intro    Text   `json:"intro,omitempty" doc:"Markdown."`
	Footer   Text   `json:"footer,omitempty" doc:"Markdown."`
	Privacy  Text   `json:"privacy,omitempty" doc:"The privacy notice, in Markdown."`
	Accent   string `json:"accent,omitempty" pattern:"^(#[0-9a-fA-F]{6})?$" doc:"The colour of buttons and links, with a contrast of at least 4.5 to the light page."`

	HomeBlocks *HomeBlocks `json:"home_blocks,omitempty" doc:"A save that leaves it out changes none of them."`
}

// HomeBlocks are the home page's explanations, in Markdown. An empty one shows the built-in text.
type HomeBlocks struct {
	Readers     Text `json:"readers,omitempty" doc:"Who reads reports."`
	Scope       Text `json:"scope,omitempty" doc:"What belongs here."`
	Retaliation Text `json:"retaliation,omitempty" doc:"That retaliation is forbidden."`
	Elsewhere   Text `json:"elsewhere,omitempty" doc:"Where else to turn."`
}

// LanguageChoices says in which languages a site is not offered. Any that a later release adds is on.
type LanguageChoices struct {
	LanguagesOff []string `json:"languages_off,omitempty" maxItems:"200" uniqueItems:"true"`
}

// Wording replaces strings of the interface in one language, by their keys.
type Wording map[string]string
