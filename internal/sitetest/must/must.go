// Package must ends a test at the first unexpected error. It panics, which names the line and works in any goroutine.
// Tests import it with a dot.
package must

// Must returns value, unless there is an error.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check goes on only if err is nil.
func Check(err error) {
	if err != nil {
		panic(err)
	}
}
