package numeral

import "strings"

// Advice that every format gives in the same words.
const (
	Recalculate = "open the workbook in Excel or LibreOffice, recalculate it (Ctrl+Alt+F9 or Ctrl+Shift+F9) and save it"
	LostPoint   = "it may have lost its decimal point, as when a spreadsheet takes that for a thousands mark; " +
		"go back to the original file, or import its coordinates as text"
)

// Fault says why text is not a number, to follow it in a message.
func Fault(text string) string {
	if len(text) > 1 && strings.HasPrefix(text, "=") {
		return "is a formula that was never calculated; " + Recalculate
	}
	return "is not a number"
}
