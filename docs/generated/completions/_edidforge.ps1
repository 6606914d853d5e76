
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'edidforge' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'edidforge'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'edidforge' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('workbench', 'workbench', [CompletionResultType]::ParameterValue, 'Do a whole repair on one page in the browser')
            [CompletionResult]::new('build', 'build', [CompletionResultType]::ParameterValue, 'Write a SOURCE''s image to a file, or print it')
            [CompletionResult]::new('flash', 'flash', [CompletionResultType]::ParameterValue, 'Guard, back up, write and verify a chip')
            [CompletionResult]::new('verify', 'verify', [CompletionResultType]::ParameterValue, 'Compare a chip with an image')
            [CompletionResult]::new('read', 'read', [CompletionResultType]::ParameterValue, 'Save all of a chip''s bytes, even blank or damaged ones')
            [CompletionResult]::new('restore', 'restore', [CompletionResultType]::ParameterValue, 'Write a backup back as it was, or list a bus''s backups')
            [CompletionResult]::new('buses', 'buses', [CompletionResultType]::ParameterValue, 'List the programmers and, on Linux, the I2C adapters, their connectors, and which are off limits')
            [CompletionResult]::new('displays', 'displays', [CompletionResultType]::ParameterValue, 'List the EDIDs that the system holds, without reading a chip')
            [CompletionResult]::new('donors', 'donors', [CompletionResultType]::ParameterValue, 'Find a known-good EDID by the panel''s label, among dumps that you have added')
            [CompletionResult]::new('panels', 'panels', [CompletionResultType]::ParameterValue, 'List the built-in panels, or print one''s panel file')
            [CompletionResult]::new('import', 'import', [CompletionResultType]::ParameterValue, 'Write a panel file that builds back to the same bytes')
            [CompletionResult]::new('show', 'show', [CompletionResultType]::ParameterValue, 'Explain an image')
            [CompletionResult]::new('diff', 'diff', [CompletionResultType]::ParameterValue, 'Compare two images by field')
            [CompletionResult]::new('check', 'check', [CompletionResultType]::ParameterValue, 'List the errors and warnings in images')
            [CompletionResult]::new('line', 'line', [CompletionResultType]::ParameterValue, 'Run a production station')
            [CompletionResult]::new('log', 'log', [CompletionResultType]::ParameterValue, 'Find, sum up and export the ledger''s records')
            [CompletionResult]::new('plant', 'plant', [CompletionResultType]::ParameterValue, 'Set up and look after the PostgreSQL server that several stations share')
            [CompletionResult]::new('generate', 'generate', [CompletionResultType]::ParameterValue, 'Write the JSON Schemas, man pages and shell completions into a folder')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'edidforge;workbench' {
            [CompletionResult]::new('--bus', '--bus', [CompletionResultType]::ParameterName, 'Start on this bus; a sim:FILE is offered besides those that are found; repeatable')
            [CompletionResult]::new('--operator', '--operator', [CompletionResultType]::ParameterName, 'The name for the ledger [default: the login name]')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--no-browser', '--no-browser', [CompletionResultType]::ParameterName, 'Only print the address')
            [CompletionResult]::new('--demo', '--demo', [CompletionResultType]::ParameterName, 'Practise on simulated panels, with no real bus and with backups of their own')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;build' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write; without it, standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write; without it, standard output')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The shape to write [default: by FILE''s extension, or hex]')
            [CompletionResult]::new('--for', '--for', [CompletionResultType]::ParameterName, 'The display that an override is for, as display:NAME or a dump of its own EDID [default: SOURCE before any edit]')
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'edidforge;flash' {
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--bus', '--bus', [CompletionResultType]::ParameterName, 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter''s name, or a connector such as eDP-1')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip, as marked on it')
            [CompletionResult]::new('--address', '--address', [CompletionResultType]::ParameterName, 'The chip''s address, 0x50 to 0x57')
            [CompletionResult]::new('--page-size', '--page-size', [CompletionResultType]::ParameterName, 'Bytes to a write [default: the chip''s page]')
            [CompletionResult]::new('--wp-gpio', '--wp-gpio', [CompletionResultType]::ParameterName, 'The GPIO line on the chip''s write-protect pin, which unlocks it only while writing (Linux only)')
            [CompletionResult]::new('--operator', '--operator', [CompletionResultType]::ParameterName, 'The name for the ledger [default: the login name]')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--allow-smbus', '--allow-smbus', [CompletionResultType]::ParameterName, 'Use the mainboard''s SMBus, where 0x50 is a memory module (Linux only)')
            [CompletionResult]::new('--allow-gpu-bus', '--allow-gpu-bus', [CompletionResultType]::ParameterName, 'Use a graphics card''s bus that leads to no connector (Linux only)')
            [CompletionResult]::new('-y', '-y', [CompletionResultType]::ParameterName, 'Do not ask first. This lifts no guard')
            [CompletionResult]::new('--yes', '--yes', [CompletionResultType]::ParameterName, 'Do not ask first. This lifts no guard')
            [CompletionResult]::new('--dry-run', '--dry-run', [CompletionResultType]::ParameterName, 'Show what would change, and write nothing')
            [CompletionResult]::new('--allow-spd', '--allow-spd', [CompletionResultType]::ParameterName, 'Overwrite what looks like a memory module''s SPD')
            [CompletionResult]::new('--allow-foreign-data', '--allow-foreign-data', [CompletionResultType]::ParameterName, 'Overwrite other data that is no EDID')
            [CompletionResult]::new('--allow-invalid-image', '--allow-invalid-image', [CompletionResultType]::ParameterName, 'Write an image that has errors or lacks an extension')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;verify' {
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--bus', '--bus', [CompletionResultType]::ParameterName, 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter''s name, or a connector such as eDP-1')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip, as marked on it')
            [CompletionResult]::new('--address', '--address', [CompletionResultType]::ParameterName, 'The chip''s address, 0x50 to 0x57')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--allow-smbus', '--allow-smbus', [CompletionResultType]::ParameterName, 'Use the mainboard''s SMBus, where 0x50 is a memory module (Linux only)')
            [CompletionResult]::new('--allow-gpu-bus', '--allow-gpu-bus', [CompletionResultType]::ParameterName, 'Use a graphics card''s bus that leads to no connector (Linux only)')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;read' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write; without it, standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write; without it, standard output')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The shape to write [default: by FILE''s extension, or hex]')
            [CompletionResult]::new('--bus', '--bus', [CompletionResultType]::ParameterName, 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter''s name, or a connector such as eDP-1')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip, as marked on it')
            [CompletionResult]::new('--address', '--address', [CompletionResultType]::ParameterName, 'The chip''s address, 0x50 to 0x57')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--allow-smbus', '--allow-smbus', [CompletionResultType]::ParameterName, 'Use the mainboard''s SMBus, where 0x50 is a memory module (Linux only)')
            [CompletionResult]::new('--allow-gpu-bus', '--allow-gpu-bus', [CompletionResultType]::ParameterName, 'Use a graphics card''s bus that leads to no connector (Linux only)')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'edidforge;restore' {
            [CompletionResult]::new('--bus', '--bus', [CompletionResultType]::ParameterName, 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter''s name, or a connector such as eDP-1')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip, as marked on it')
            [CompletionResult]::new('--address', '--address', [CompletionResultType]::ParameterName, 'The chip''s address, 0x50 to 0x57')
            [CompletionResult]::new('--page-size', '--page-size', [CompletionResultType]::ParameterName, 'Bytes to a write [default: the chip''s page]')
            [CompletionResult]::new('--wp-gpio', '--wp-gpio', [CompletionResultType]::ParameterName, 'The GPIO line on the chip''s write-protect pin, which unlocks it only while writing (Linux only)')
            [CompletionResult]::new('--operator', '--operator', [CompletionResultType]::ParameterName, 'The name for the ledger [default: the login name]')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--allow-smbus', '--allow-smbus', [CompletionResultType]::ParameterName, 'Use the mainboard''s SMBus, where 0x50 is a memory module (Linux only)')
            [CompletionResult]::new('--allow-gpu-bus', '--allow-gpu-bus', [CompletionResultType]::ParameterName, 'Use a graphics card''s bus that leads to no connector (Linux only)')
            [CompletionResult]::new('-y', '-y', [CompletionResultType]::ParameterName, 'Do not ask first. This lifts no guard')
            [CompletionResult]::new('--yes', '--yes', [CompletionResultType]::ParameterName, 'Do not ask first. This lifts no guard')
            [CompletionResult]::new('--dry-run', '--dry-run', [CompletionResultType]::ParameterName, 'Show what would change, and write nothing')
            [CompletionResult]::new('--allow-spd', '--allow-spd', [CompletionResultType]::ParameterName, 'Overwrite what looks like a memory module''s SPD')
            [CompletionResult]::new('--allow-foreign-data', '--allow-foreign-data', [CompletionResultType]::ParameterName, 'Overwrite other data that is no EDID')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;buses' {
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--probe', '--probe', [CompletionResultType]::ParameterName, 'Also read the safe buses, and name the panel on each')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;displays' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;donors' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('add', 'add', [CompletionResultType]::ParameterValue, 'Index files, folders and zip archives; a second time, only what has changed')
            [CompletionResult]::new('find', 'find', [CompletionResultType]::ParameterValue, 'Find a panel by its label, or by a dump')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List what has been added')
            [CompletionResult]::new('remove', 'remove', [CompletionResultType]::ParameterValue, 'Take what was added out of the index. No file is deleted')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'edidforge;donors;add' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;donors;find' {
            [CompletionResult]::new('--like', '--like', [CompletionResultType]::ParameterName, 'Find the images nearest to this one, which may be damaged')
            [CompletionResult]::new('--limit', '--limit', [CompletionResultType]::ParameterName, 'The most rows to give')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--units', '--units', [CompletionResultType]::ParameterName, 'A row for each image, in place of one for each model')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;donors;list' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--unreadable', '--unreadable', [CompletionResultType]::ParameterName, 'List the files that gave no donor, with the reason for each')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;donors;remove' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;donors;help' {
            [CompletionResult]::new('add', 'add', [CompletionResultType]::ParameterValue, 'Index files, folders and zip archives; a second time, only what has changed')
            [CompletionResult]::new('find', 'find', [CompletionResultType]::ParameterValue, 'Find a panel by its label, or by a dump')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List what has been added')
            [CompletionResult]::new('remove', 'remove', [CompletionResultType]::ParameterValue, 'Take what was added out of the index. No file is deleted')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'edidforge;donors;help;add' {
            break
        }
        'edidforge;donors;help;find' {
            break
        }
        'edidforge;donors;help;list' {
            break
        }
        'edidforge;donors;help;remove' {
            break
        }
        'edidforge;donors;help;help' {
            break
        }
        'edidforge;panels' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;import' {
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The file to write; without it, standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The file to write; without it, standard output')
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;show' {
            [CompletionResult]::new('--html', '--html', [CompletionResultType]::ParameterName, 'Also write a web page, with the gamut, the timings and a map of the bytes')
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--bytes', '--bytes', [CompletionResultType]::ParameterName, 'Also map each byte to its field')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;diff' {
            [CompletionResult]::new('--html', '--html', [CompletionResultType]::ParameterName, 'Also write a web page, with the gamut, the timings and a map of the bytes')
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;check' {
            [CompletionResult]::new('--variant', '--variant', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Choose a panel''s variant, or one of a file''s several EDIDs')
            [CompletionResult]::new('--set', '--set', [CompletionResultType]::ParameterName, 'Override a panel-file key, such as product.serial=7; repeatable')
            [CompletionResult]::new('--unset', '--unset', [CompletionResultType]::ParameterName, 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable')
            [CompletionResult]::new('--add-mode', '--add-mode', [CompletionResultType]::ParameterName, 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable')
            [CompletionResult]::new('--identity-from', '--identity-from', [CompletionResultType]::ParameterName, 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE')
            [CompletionResult]::new('--chip', '--chip', [CompletionResultType]::ParameterName, 'The kind of chip on a bus that is read')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Also report what the standards require of a new panel, as errors')
            [CompletionResult]::new('--repair', '--repair', [CompletionResultType]::ParameterName, 'Mend a damaged header')
            [CompletionResult]::new('--repair-checksum', '--repair-checksum', [CompletionResultType]::ParameterName, 'Also mend checksums, though a bad one may mean that another byte is wrong')
            [CompletionResult]::new('--repair-from-donors', '--repair-from-donors', [CompletionResultType]::ParameterName, 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;line' {
            [CompletionResult]::new('--operator', '--operator', [CompletionResultType]::ParameterName, 'The name for the ledger [default: the login name]')
            [CompletionResult]::new('--order', '--order', [CompletionResultType]::ParameterName, 'The work order, for every record')
            [CompletionResult]::new('--quantity', '--quantity', [CompletionResultType]::ParameterName, 'End the run after N good units')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'No screen: read scans from standard input, and print one JSON line for each unit')
            [CompletionResult]::new('--demo', '--demo', [CompletionResultType]::ParameterName, 'Use simulated slots and a ledger of their own; without JOB, a built-in one')
            [CompletionResult]::new('--dry-run', '--dry-run', [CompletionResultType]::ParameterName, 'Check the job, its slots and the ledger, list its images, and stop')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;log' {
            [CompletionResult]::new('--serial', '--serial', [CompletionResultType]::ParameterName, 'Only the unit with this serial number or stamped text')
            [CompletionResult]::new('--stamp', '--stamp', [CompletionResultType]::ParameterName, 'Only the unit with this serial number or stamped text')
            [CompletionResult]::new('--label', '--label', [CompletionResultType]::ParameterName, 'Only the units whose label has this in it, in any letter case')
            [CompletionResult]::new('--barcode-contains', '--barcode-contains', [CompletionResultType]::ParameterName, 'Only the units whose label has this in it, in any letter case')
            [CompletionResult]::new('--barcode', '--barcode', [CompletionResultType]::ParameterName, 'Only the unit with exactly this label')
            [CompletionResult]::new('--station', '--station', [CompletionResultType]::ParameterName, 'Only this station')
            [CompletionResult]::new('--slot', '--slot', [CompletionResultType]::ParameterName, 'Only this slot')
            [CompletionResult]::new('--operator', '--operator', [CompletionResultType]::ParameterName, 'Only this operator')
            [CompletionResult]::new('--order', '--order', [CompletionResultType]::ParameterName, 'Only this work order')
            [CompletionResult]::new('--result', '--result', [CompletionResultType]::ParameterName, 'Only this verdict')
            [CompletionResult]::new('--verdict', '--verdict', [CompletionResultType]::ParameterName, 'Only this verdict')
            [CompletionResult]::new('--date', '--date', [CompletionResultType]::ParameterName, 'Only this day: 2026-03-01, today or yesterday, in local time')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'From this day, or this time such as 2026-03-01T06:00')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Through this day, or up to this time')
            [CompletionResult]::new('--last', '--last', [CompletionResultType]::ParameterName, 'Only the newest N')
            [CompletionResult]::new('--html', '--html', [CompletionResultType]::ParameterName, 'Write a one-page shift report, and print the summary')
            [CompletionResult]::new('--plant', '--plant', [CompletionResultType]::ParameterName, 'The whole plant''s records, from this PostgreSQL URL')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The shape of the output')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--summary', '--summary', [CompletionResultType]::ParameterName, 'Only the yield, failure causes and cycle times')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'edidforge;plant' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('init', 'init', [CompletionResultType]::ParameterValue, 'Create or upgrade the schema')
            [CompletionResult]::new('sync', 'sync', [CompletionResultType]::ParameterValue, 'Send the records that the plant does not have from this machine')
            [CompletionResult]::new('status', 'status', [CompletionResultType]::ParameterValue, 'List the stations, the serial numbers that are left, and any conflicts')
            [CompletionResult]::new('retire', 'retire', [CompletionResultType]::ParameterValue, 'Settle a station whose disk is gone: drop its claims, and write off its serial numbers')
            [CompletionResult]::new('resolve', 'resolve', [CompletionResultType]::ParameterValue, 'Close a conflict; its records stay')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'edidforge;plant;init' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;plant;sync' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--release', '--release', [CompletionResultType]::ParameterName, 'Also hand back the leased serial numbers that are not used')
            [CompletionResult]::new('--split', '--split', [CompletionResultType]::ParameterName, 'If this state folder is a copy of another, first make it a station of its own')
            [CompletionResult]::new('--rejoin', '--rejoin', [CompletionResultType]::ParameterName, 'If this ledger''s plant is lost, join the one at URL in its place')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;plant;status' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--check', '--check', [CompletionResultType]::ParameterName, 'Exit 1 while a conflict is open')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;plant;retire' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;plant;resolve' {
            [CompletionResult]::new('--note', '--note', [CompletionResultType]::ParameterName, 'What was done about it')
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;plant;help' {
            [CompletionResult]::new('init', 'init', [CompletionResultType]::ParameterValue, 'Create or upgrade the schema')
            [CompletionResult]::new('sync', 'sync', [CompletionResultType]::ParameterValue, 'Send the records that the plant does not have from this machine')
            [CompletionResult]::new('status', 'status', [CompletionResultType]::ParameterValue, 'List the stations, the serial numbers that are left, and any conflicts')
            [CompletionResult]::new('retire', 'retire', [CompletionResultType]::ParameterValue, 'Settle a station whose disk is gone: drop its claims, and write off its serial numbers')
            [CompletionResult]::new('resolve', 'resolve', [CompletionResultType]::ParameterValue, 'Close a conflict; its records stay')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'edidforge;plant;help;init' {
            break
        }
        'edidforge;plant;help;sync' {
            break
        }
        'edidforge;plant;help;status' {
            break
        }
        'edidforge;plant;help;retire' {
            break
        }
        'edidforge;plant;help;resolve' {
            break
        }
        'edidforge;plant;help;help' {
            break
        }
        'edidforge;generate' {
            [CompletionResult]::new('--state-dir', '--state-dir', [CompletionResultType]::ParameterName, 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON result, failures included')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'edidforge;help' {
            [CompletionResult]::new('workbench', 'workbench', [CompletionResultType]::ParameterValue, 'Do a whole repair on one page in the browser')
            [CompletionResult]::new('build', 'build', [CompletionResultType]::ParameterValue, 'Write a SOURCE''s image to a file, or print it')
            [CompletionResult]::new('flash', 'flash', [CompletionResultType]::ParameterValue, 'Guard, back up, write and verify a chip')
            [CompletionResult]::new('verify', 'verify', [CompletionResultType]::ParameterValue, 'Compare a chip with an image')
            [CompletionResult]::new('read', 'read', [CompletionResultType]::ParameterValue, 'Save all of a chip''s bytes, even blank or damaged ones')
            [CompletionResult]::new('restore', 'restore', [CompletionResultType]::ParameterValue, 'Write a backup back as it was, or list a bus''s backups')
            [CompletionResult]::new('buses', 'buses', [CompletionResultType]::ParameterValue, 'List the programmers and, on Linux, the I2C adapters, their connectors, and which are off limits')
            [CompletionResult]::new('displays', 'displays', [CompletionResultType]::ParameterValue, 'List the EDIDs that the system holds, without reading a chip')
            [CompletionResult]::new('donors', 'donors', [CompletionResultType]::ParameterValue, 'Find a known-good EDID by the panel''s label, among dumps that you have added')
            [CompletionResult]::new('panels', 'panels', [CompletionResultType]::ParameterValue, 'List the built-in panels, or print one''s panel file')
            [CompletionResult]::new('import', 'import', [CompletionResultType]::ParameterValue, 'Write a panel file that builds back to the same bytes')
            [CompletionResult]::new('show', 'show', [CompletionResultType]::ParameterValue, 'Explain an image')
            [CompletionResult]::new('diff', 'diff', [CompletionResultType]::ParameterValue, 'Compare two images by field')
            [CompletionResult]::new('check', 'check', [CompletionResultType]::ParameterValue, 'List the errors and warnings in images')
            [CompletionResult]::new('line', 'line', [CompletionResultType]::ParameterValue, 'Run a production station')
            [CompletionResult]::new('log', 'log', [CompletionResultType]::ParameterValue, 'Find, sum up and export the ledger''s records')
            [CompletionResult]::new('plant', 'plant', [CompletionResultType]::ParameterValue, 'Set up and look after the PostgreSQL server that several stations share')
            [CompletionResult]::new('generate', 'generate', [CompletionResultType]::ParameterValue, 'Write the JSON Schemas, man pages and shell completions into a folder')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'edidforge;help;workbench' {
            break
        }
        'edidforge;help;build' {
            break
        }
        'edidforge;help;flash' {
            break
        }
        'edidforge;help;verify' {
            break
        }
        'edidforge;help;read' {
            break
        }
        'edidforge;help;restore' {
            break
        }
        'edidforge;help;buses' {
            break
        }
        'edidforge;help;displays' {
            break
        }
        'edidforge;help;donors' {
            [CompletionResult]::new('add', 'add', [CompletionResultType]::ParameterValue, 'Index files, folders and zip archives; a second time, only what has changed')
            [CompletionResult]::new('find', 'find', [CompletionResultType]::ParameterValue, 'Find a panel by its label, or by a dump')
            [CompletionResult]::new('list', 'list', [CompletionResultType]::ParameterValue, 'List what has been added')
            [CompletionResult]::new('remove', 'remove', [CompletionResultType]::ParameterValue, 'Take what was added out of the index. No file is deleted')
            break
        }
        'edidforge;help;donors;add' {
            break
        }
        'edidforge;help;donors;find' {
            break
        }
        'edidforge;help;donors;list' {
            break
        }
        'edidforge;help;donors;remove' {
            break
        }
        'edidforge;help;panels' {
            break
        }
        'edidforge;help;import' {
            break
        }
        'edidforge;help;show' {
            break
        }
        'edidforge;help;diff' {
            break
        }
        'edidforge;help;check' {
            break
        }
        'edidforge;help;line' {
            break
        }
        'edidforge;help;log' {
            break
        }
        'edidforge;help;plant' {
            [CompletionResult]::new('init', 'init', [CompletionResultType]::ParameterValue, 'Create or upgrade the schema')
            [CompletionResult]::new('sync', 'sync', [CompletionResultType]::ParameterValue, 'Send the records that the plant does not have from this machine')
            [CompletionResult]::new('status', 'status', [CompletionResultType]::ParameterValue, 'List the stations, the serial numbers that are left, and any conflicts')
            [CompletionResult]::new('retire', 'retire', [CompletionResultType]::ParameterValue, 'Settle a station whose disk is gone: drop its claims, and write off its serial numbers')
            [CompletionResult]::new('resolve', 'resolve', [CompletionResultType]::ParameterValue, 'Close a conflict; its records stay')
            break
        }
        'edidforge;help;plant;init' {
            break
        }
        'edidforge;help;plant;sync' {
            break
        }
        'edidforge;help;plant;status' {
            break
        }
        'edidforge;help;plant;retire' {
            break
        }
        'edidforge;help;plant;resolve' {
            break
        }
        'edidforge;help;generate' {
            break
        }
        'edidforge;help;help' {
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
