# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_edidforge_global_optspecs
    string join \n json state-dir= h/help V/version
end

function __fish_edidforge_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_edidforge_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_edidforge_using_subcommand
    set -l cmd (__fish_edidforge_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c edidforge -n "__fish_edidforge_needs_command" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_needs_command" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_needs_command" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_needs_command" -s V -l version -d 'Print version'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "workbench" -d 'Do a whole repair on one page in the browser'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "build" -d 'Write a SOURCE\'s image to a file, or print it'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "flash" -d 'Guard, back up, write and verify a chip'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "verify" -d 'Compare a chip with an image'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "read" -d 'Save all of a chip\'s bytes, even blank or damaged ones'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "restore" -d 'Write a backup back as it was, or list a bus\'s backups'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "buses" -d 'List the programmers and, on Linux, the I2C adapters, their connectors, and which are off limits'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "displays" -d 'List the EDIDs that the system holds, without reading a chip'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "donors" -d 'Find a known-good EDID by the panel\'s label, among dumps that you have added'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "panels" -d 'List the built-in panels, or print one\'s panel file'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "import" -d 'Write a panel file that builds back to the same bytes'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "show" -d 'Explain an image'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "diff" -d 'Compare two images by field'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "check" -d 'List the errors and warnings in images'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "line" -d 'Run a production station'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "log" -d 'Find, sum up and export the ledger\'s records'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "plant" -d 'Set up and look after the PostgreSQL server that several stations share'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "generate" -d 'Write the JSON Schemas, man pages and shell completions into a folder'
complete -c edidforge -n "__fish_edidforge_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -l bus -d 'Start on this bus; a sim:FILE is offered besides those that are found; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -l operator -d 'The name for the ledger [default: the login name]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -l no-browser -d 'Only print the address'
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -l demo -d 'Practise on simulated panels, with no real bus and with backups of their own'
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand workbench" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -s o -l output -d 'The file to write; without it, standard output' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l format -d 'The shape to write [default: by FILE\'s extension, or hex]' -r -f -a "bin\t'The bytes themselves'
hex\t'Hex, sixteen bytes to a line'
ihex\t'Intel HEX, for EEPROM programmers'
c\t'A C array'
table\t'A datasheet-style appendix, one row to a byte'
inf\t'An override for Windows, as a monitor driver'
reg\t'An override for Windows, as a registry file for one display of this machine'
plist\t'An override for an Intel Mac'"
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l for -d 'The display that an override is for, as display:NAME or a dump of its own EDID [default: SOURCE before any edit]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand build" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l bus -d 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter\'s name, or a connector such as eDP-1' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l chip -d 'The kind of chip, as marked on it' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l address -d 'The chip\'s address, 0x50 to 0x57' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l page-size -d 'Bytes to a write [default: the chip\'s page]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l wp-gpio -d 'The GPIO line on the chip\'s write-protect pin, which unlocks it only while writing (Linux only)' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l operator -d 'The name for the ledger [default: the login name]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l allow-smbus -d 'Use the mainboard\'s SMBus, where 0x50 is a memory module (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l allow-gpu-bus -d 'Use a graphics card\'s bus that leads to no connector (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -s y -l yes -d 'Do not ask first. This lifts no guard'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l dry-run -d 'Show what would change, and write nothing'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l allow-spd -d 'Overwrite what looks like a memory module\'s SPD'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l allow-foreign-data -d 'Overwrite other data that is no EDID'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l allow-invalid-image -d 'Write an image that has errors or lacks an extension'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand flash" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l bus -d 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter\'s name, or a connector such as eDP-1' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l chip -d 'The kind of chip, as marked on it' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l address -d 'The chip\'s address, 0x50 to 0x57' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l allow-smbus -d 'Use the mainboard\'s SMBus, where 0x50 is a memory module (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l allow-gpu-bus -d 'Use a graphics card\'s bus that leads to no connector (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand verify" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -s o -l output -d 'The file to write; without it, standard output' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l format -d 'The shape to write [default: by FILE\'s extension, or hex]' -r -f -a "bin\t'The bytes themselves'
hex\t'Hex, sixteen bytes to a line'
ihex\t'Intel HEX, for EEPROM programmers'
c\t'A C array'
table\t'A datasheet-style appendix, one row to a byte'"
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l bus -d 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter\'s name, or a connector such as eDP-1' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l chip -d 'The kind of chip, as marked on it' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l address -d 'The chip\'s address, 0x50 to 0x57' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l allow-smbus -d 'Use the mainboard\'s SMBus, where 0x50 is a memory module (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l allow-gpu-bus -d 'Use a graphics card\'s bus that leads to no connector (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand read" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l bus -d 'usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter\'s name, or a connector such as eDP-1' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l chip -d 'The kind of chip, as marked on it' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l address -d 'The chip\'s address, 0x50 to 0x57' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l page-size -d 'Bytes to a write [default: the chip\'s page]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l wp-gpio -d 'The GPIO line on the chip\'s write-protect pin, which unlocks it only while writing (Linux only)' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l operator -d 'The name for the ledger [default: the login name]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l allow-smbus -d 'Use the mainboard\'s SMBus, where 0x50 is a memory module (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l allow-gpu-bus -d 'Use a graphics card\'s bus that leads to no connector (Linux only)'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -s y -l yes -d 'Do not ask first. This lifts no guard'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l dry-run -d 'Show what would change, and write nothing'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l allow-spd -d 'Overwrite what looks like a memory module\'s SPD'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l allow-foreign-data -d 'Overwrite other data that is no EDID'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand restore" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand buses" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand buses" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand buses" -l probe -d 'Also read the safe buses, and name the panel on each'
complete -c edidforge -n "__fish_edidforge_using_subcommand buses" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand buses" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand displays" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand displays" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand displays" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -f -a "add" -d 'Index files, folders and zip archives; a second time, only what has changed'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -f -a "find" -d 'Find a panel by its label, or by a dump'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -f -a "list" -d 'List what has been added'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -f -a "remove" -d 'Take what was added out of the index. No file is deleted'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and not __fish_seen_subcommand_from add find list remove help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from add" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from add" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from add" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -l like -d 'Find the images nearest to this one, which may be damaged' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -l limit -d 'The most rows to give' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -l units -d 'A row for each image, in place of one for each model'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from find" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from list" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from list" -l unreadable -d 'List the files that gave no donor, with the reason for each'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from list" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from list" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from remove" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from remove" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from remove" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from help" -f -a "add" -d 'Index files, folders and zip archives; a second time, only what has changed'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from help" -f -a "find" -d 'Find a panel by its label, or by a dump'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from help" -f -a "list" -d 'List what has been added'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from help" -f -a "remove" -d 'Take what was added out of the index. No file is deleted'
complete -c edidforge -n "__fish_edidforge_using_subcommand donors; and __fish_seen_subcommand_from help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c edidforge -n "__fish_edidforge_using_subcommand panels" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand panels" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand panels" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -s o -l output -d 'The file to write; without it, standard output' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand import" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l html -d 'Also write a web page, with the gamut, the timings and a map of the bytes' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l bytes -d 'Also map each byte to its field'
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand show" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l html -d 'Also write a web page, with the gamut, the timings and a map of the bytes' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand diff" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l variant -l select -d 'Choose a panel\'s variant, or one of a file\'s several EDIDs' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l set -d 'Override a panel-file key, such as product.serial=7; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l unset -d 'Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l add-mode -d 'Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l identity-from -d 'Take the maker, product code, serial, date and identity descriptors of this other SOURCE' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l chip -d 'The kind of chip on a bus that is read' -r -f -a "24c01\t''
24c02\t''
24c04\t''
24c08\t''
24c16\t''
24c32\t''
24c64\t''
24lc21\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l strict -d 'Also report what the standards require of a new panel, as errors'
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l repair -d 'Mend a damaged header'
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l repair-checksum -d 'Also mend checksums, though a bad one may mean that another byte is wrong'
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l repair-from-donors -d 'Mend damaged bytes from the nearest donors, with the stored checksum as the evidence'
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand check" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l operator -d 'The name for the ledger [default: the login name]' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l order -d 'The work order, for every record' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l quantity -d 'End the run after N good units' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l plain -d 'No screen: read scans from standard input, and print one JSON line for each unit'
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l demo -d 'Use simulated slots and a ledger of their own; without JOB, a built-in one'
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l dry-run -d 'Check the job, its slots and the ledger, list its images, and stop'
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand line" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l serial -l stamp -d 'Only the unit with this serial number or stamped text' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l label -l barcode-contains -d 'Only the units whose label has this in it, in any letter case' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l barcode -d 'Only the unit with exactly this label' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l station -d 'Only this station' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l slot -d 'Only this slot' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l operator -d 'Only this operator' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l order -d 'Only this work order' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l result -l verdict -d 'Only this verdict' -r -f -a "pass\t'The image was read back from the chip'
fail\t'The unit is at fault'
error\t'The station is at fault'
interrupted\t'The attempt began and has no verdict'"
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l date -d 'Only this day: 2026-03-01, today or yesterday, in local time' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l since -d 'From this day, or this time such as 2026-03-01T06:00' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l until -d 'Through this day, or up to this time' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l last -d 'Only the newest N' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l html -d 'Write a one-page shift report, and print the summary' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l plant -d 'The whole plant\'s records, from this PostgreSQL URL' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l format -d 'The shape of the output' -r -f -a "table\t''
csv\t''
jsonl\t''"
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l summary -d 'Only the yield, failure causes and cycle times'
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand log" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -f -a "init" -d 'Create or upgrade the schema'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -f -a "sync" -d 'Send the records that the plant does not have from this machine'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -f -a "status" -d 'List the stations, the serial numbers that are left, and any conflicts'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -f -a "retire" -d 'Settle a station whose disk is gone: drop its claims, and write off its serial numbers'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -f -a "resolve" -d 'Close a conflict; its records stay'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and not __fish_seen_subcommand_from init sync status retire resolve help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from init" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from init" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from init" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from sync" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from sync" -l release -d 'Also hand back the leased serial numbers that are not used'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from sync" -l split -d 'If this state folder is a copy of another, first make it a station of its own'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from sync" -l rejoin -d 'If this ledger\'s plant is lost, join the one at URL in its place'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from sync" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from sync" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from status" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from status" -l check -d 'Exit 1 while a conflict is open'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from status" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from status" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from retire" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from retire" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from retire" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from resolve" -l note -d 'What was done about it' -r
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from resolve" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from resolve" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from resolve" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from help" -f -a "init" -d 'Create or upgrade the schema'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from help" -f -a "sync" -d 'Send the records that the plant does not have from this machine'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from help" -f -a "status" -d 'List the stations, the serial numbers that are left, and any conflicts'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from help" -f -a "retire" -d 'Settle a station whose disk is gone: drop its claims, and write off its serial numbers'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from help" -f -a "resolve" -d 'Close a conflict; its records stay'
complete -c edidforge -n "__fish_edidforge_using_subcommand plant; and __fish_seen_subcommand_from help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c edidforge -n "__fish_edidforge_using_subcommand generate" -l state-dir -d 'Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\\edidforge on Windows]' -r -F
complete -c edidforge -n "__fish_edidforge_using_subcommand generate" -l json -d 'Print one JSON result, failures included'
complete -c edidforge -n "__fish_edidforge_using_subcommand generate" -s h -l help -d 'Print help'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "workbench" -d 'Do a whole repair on one page in the browser'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "build" -d 'Write a SOURCE\'s image to a file, or print it'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "flash" -d 'Guard, back up, write and verify a chip'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "verify" -d 'Compare a chip with an image'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "read" -d 'Save all of a chip\'s bytes, even blank or damaged ones'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "restore" -d 'Write a backup back as it was, or list a bus\'s backups'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "buses" -d 'List the programmers and, on Linux, the I2C adapters, their connectors, and which are off limits'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "displays" -d 'List the EDIDs that the system holds, without reading a chip'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "donors" -d 'Find a known-good EDID by the panel\'s label, among dumps that you have added'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "panels" -d 'List the built-in panels, or print one\'s panel file'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "import" -d 'Write a panel file that builds back to the same bytes'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "show" -d 'Explain an image'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "diff" -d 'Compare two images by field'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "check" -d 'List the errors and warnings in images'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "line" -d 'Run a production station'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "log" -d 'Find, sum up and export the ledger\'s records'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "plant" -d 'Set up and look after the PostgreSQL server that several stations share'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "generate" -d 'Write the JSON Schemas, man pages and shell completions into a folder'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and not __fish_seen_subcommand_from workbench build flash verify read restore buses displays donors panels import show diff check line log plant generate help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from donors" -f -a "add" -d 'Index files, folders and zip archives; a second time, only what has changed'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from donors" -f -a "find" -d 'Find a panel by its label, or by a dump'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from donors" -f -a "list" -d 'List what has been added'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from donors" -f -a "remove" -d 'Take what was added out of the index. No file is deleted'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from plant" -f -a "init" -d 'Create or upgrade the schema'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from plant" -f -a "sync" -d 'Send the records that the plant does not have from this machine'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from plant" -f -a "status" -d 'List the stations, the serial numbers that are left, and any conflicts'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from plant" -f -a "retire" -d 'Settle a station whose disk is gone: drop its claims, and write off its serial numbers'
complete -c edidforge -n "__fish_edidforge_using_subcommand help; and __fish_seen_subcommand_from plant" -f -a "resolve" -d 'Close a conflict; its records stay'
