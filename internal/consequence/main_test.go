package consequence_test

import (
	"testing"

	"letterlock/internal/sitetest"
)

func TestMain(m *testing.M) { sitetest.Main(m) }
